! The trap table, start-up, and the way from a fault to Rust.

	.macro	VECTORS target, count
	.rept	\count
	rd	%psr, %l0
	ba	\target
	 rd	%wim, %l3
	nop
	.endr
	.endm

	.section .text.leonid_traps, "ax"
	.balign	4096
	.global	_start
	.type	_start, #function
_start:
	VECTORS	leonid_reset, 1
	VECTORS	leonid_trap, 4
	VECTORS	leonid_window_overflow, 1
	VECTORS	leonid_window_underflow, 1
	VECTORS	leonid_trap, 1
	VECTORS	leonid_fp_exception, 1
	VECTORS	leonid_trap, 8
	.irp	level, 1,2,3,4,5,6,7,8,9,10,11,12,13,14
	rd	%psr, %l0
	mov	\level, %l3
	ba	leonid_interrupt
	 mov	%g1, %l4
	.endr
	VECTORS	leonid_trap, 256 - 0x1f
END _start

FUNCTION leonid_reset
	wr	%g0, {SUPERVISOR} | {PIL}, %psr
	wr	%g0, -1, %wim		! only the bits of windows that exist can be set
	set	_start, %g1
	wr	%g1, %tbr
	rd	%wim, %g2
	mov	-1, %g3
1:	srl	%g2, 1, %g2
	tst	%g2
	bne	1b
	 inc	%g3
	sethi	%hi(leonid_last_window), %g1
	st	%g3, [%g1 + %lo(leonid_last_window)]
	set	leonid_bss, %g1
	set	leonid_bss_end, %g2
2:	cmp	%g1, %g2
	add	%g1, 4, %g1
	blu,a	2b
	 st	%g0, [%g1 - 4]
	set	{boot}, %o1
	ba,a	leonid_abandon
END leonid_reset

! Calls trap(type, pc, psr, stack pointer). Nothing of the trapping code is kept.
FUNCTION leonid_trap
	rd	%tbr, %o0
	srl	%o0, 4, %o0
	mov	%l1, %o1
	mov	%l0, %o2
	mov	%fp, %o3
	set	{trap}, %o4
	ba,a	.Lon_kernel_stack
END leonid_trap

FUNCTION leonid_abandon
	mov	%o1, %o4
.Lon_kernel_stack:
	rd	%psr, %g1
	and	%g1, 0x1f, %g1
	or	%g1, {SUPERVISOR} | {PIL}, %g1
	wr	%g1, %psr
	LAST_WINDOW %g2
	INVALIDATE_NEXT %g1, %g2, %g3
	set	leonid_kernel_stack_top - {FRAME}, %sp
	clr	%fp
	clr	%i7
	wr	%g1, {ET}, %psr
	nop
	call	%o4
	 nop
END leonid_abandon

! A tracer learns from this that the descriptor is complete.
FUNCTION leonid_started
	retl
	 nop
END leonid_started
