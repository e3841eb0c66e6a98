! Window overflow and underflow, for 3 to 32 windows. On entry %l0 is %psr and %l3 is %wim.

FUNCTION leonid_window_overflow
	sethi	%hi({kernel} + {RUNNING}), %l4
	ld	[%l4 + %lo({kernel} + {RUNNING})], %l4
	LAST_WINDOW %l6
	LOAD_GAP
	ld	[%l4 + {STACK_BOTTOM}], %l4
	btst	{PIL}, %l0		! only a task's own code is stopped, never the kernel
	mov	%g1, %l7
	add	%l4, {RESERVE}, %l4
	bne	1f
	 cmp	%fp, %l4
	srl	%l3, 1, %l5
	bgeu	2f
	 sll	%l3, %l6, %g1
	set	leonid_kernel_stack, %l4	! a report runs there with interrupts enabled
	sub	%fp, %l4, %l4
	set	{KERNEL_STACK_BYTES}, %l5
	cmp	%l4, %l5
	bgu	leonid_trap
	 nop
1:	srl	%l3, 1, %l5
	sll	%l3, %l6, %g1
2:	or	%g1, %l5, %g1
	save
	wr	%g1, %wim
	STORE_WINDOW
	restore
	wr	%l0, %psr		! the condition codes
	mov	%l7, %g1
	nop
	nop
	BEFORE_RETT
	jmp	%l1
	 rett	%l2
END leonid_window_overflow

FUNCTION leonid_window_underflow
	wr	%g0, %wim		! of 3 windows, this one becomes the invalid one
	LAST_WINDOW %l4
	add	%l3, %l3, %l5
	srl	%l3, %l4, %l4
	restore
	restore
	LOAD_WINDOW
	save
	save
	wr	%l4, %l5, %wim
	nop
	BEFORE_RETT
	jmp	%l1
	 rett	%l2
END leonid_window_underflow
