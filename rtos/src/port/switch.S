! The context switch. A context is %sp, %o7 and %psr; all else is in the windows' save areas.

! A leaf routine: %o0 is the task to leave, and %o1 the task to continue, or 0.
FUNCTION leonid_switch
	tst	%o1
	rd	%wim, %g2
	sethi	%hi(leonid_last_window), %g4
	bne,a	.Lswitch
	 rd	%psr, %g1
	retl
	 nop
PLACE leonid_switch_now
	rd	%wim, %g2
	sethi	%hi(leonid_last_window), %g4
	rd	%psr, %g1
.Lswitch:
	wr	%g1, {ET}, %psr		! no interrupt may use a stack pointer of an older window
	ld	[%g4 + %lo(leonid_last_window)], %g4
	srl	%g2, %g1, %g3		! turn %wim until bit 0 is this window
	add	%g2, %g2, %o3
	sub	%g4, %g1, %o2
	sll	%o3, %o2, %g2
	or	%g2, %g3, %g2
	mov	%o1, %g3
	std	%sp, [%o0]
	STORE_GAP
	st	%g1, [%o0 + {STATUS}]
	btst	2, %g2
	ld	[%g3 + {STATUS}], %g1
1:	STORE_WINDOW
	srl	%g2, 1, %g2
	bne	.Lresume
	 btst	2, %g2
	ba	1b
	 restore
.Lresume:
	wr	%g1, {ET}, %psr
	INVALIDATE_NEXT %g1, %g4, %g2
	ldd	[%g3], %sp
	LOAD_WINDOW
PLACE leonid_switched
	wr	%g1, %psr
	retl
	 nop
END leonid_switch

! %o0 is the task to continue.
FUNCTION leonid_resume
	rd	%psr, %g1
	wr	%g1, {ET}, %psr
	LAST_WINDOW %g4
	mov	%o0, %g3
	ba	.Lresume
	 ld	[%g3 + {STATUS}], %g1
END leonid_resume

! Where each run begins. The cleared frame pointer and the undefined return address end a backtrace.
FUNCTION leonid_task_entry
	.cfi_sections .debug_frame
	.cfi_startproc
	.cfi_undefined %o7
	clr	%fp
	call	{run_task}
	 clr	%i7
	nop				! keeps the return address inside
	.cfi_endproc
END leonid_task_entry
