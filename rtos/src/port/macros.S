! What the other assembly files share. Names in braces come from traps.rs.

	.macro	FUNCTION name
	.section .text.\name, "ax"
	.balign	4
	.global	\name
	.type	\name, #function
\name:
	.endm

	.macro	END name
	.size	\name, . - \name
	.endm

	.macro	PLACE name
	.global	\name
\name:
	.endm

! The number of the last window, which start-up has counted.
	.macro	LAST_WINDOW register
	sethi	%hi(leonid_last_window), \register
	ld	[\register + %lo(leonid_last_window)], \register
	.endm

	.macro	STORE_WINDOW
	std	%l0, [%sp]
	STORE_GAP
	std	%l2, [%sp + 8]
	STORE_GAP
	std	%l4, [%sp + 16]
	STORE_GAP
	std	%l6, [%sp + 24]
	STORE_GAP
	std	%i0, [%sp + 32]
	STORE_GAP
	std	%i2, [%sp + 40]
	STORE_GAP
	std	%i4, [%sp + 48]
	STORE_GAP
	std	%i6, [%sp + 56]
	.endm

	.macro	LOAD_WINDOW
	ldd	[%sp], %l0
	ldd	[%sp + 8], %l2
	ldd	[%sp + 16], %l4
	ldd	[%sp + 24], %l6
	ldd	[%sp + 32], %i0
	ldd	[%sp + 40], %i2
	ldd	[%sp + 48], %i4
	ldd	[%sp + 56], %i6
	.endm

! Marks the window after that of `psr` as the invalid one. Shifts use only the low five bits of
! their count, and %wim drops the bits of windows that do not exist. Changes `last`.
	.macro	INVALIDATE_NEXT psr, last, scratch
	mov	1, \scratch
	sll	\scratch, \psr, \scratch
	srl	\scratch, \last, \last
	add	\scratch, \scratch, \scratch
	wr	\scratch, \last, %wim
	.endm

	.section .noinit.leonid_kernel_stack, "aw", @nobits
	.balign	8
	.global	leonid_kernel_stack
leonid_kernel_stack:
	.skip	{KERNEL_STACK_BYTES}
leonid_kernel_stack_top:
leonid_last_window:
	.skip	8
