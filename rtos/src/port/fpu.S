! Asking the FPU whether it has an exception to report, without stopping if it has.

FUNCTION leonid_probe_fpu
	rd	%psr, %g1
	sethi	%hi({EF}), %g2
	or	%g1, %g2, %g2
	wr	%g2, %psr
	clr	%o0
	nop
	nop
.Lprobe:
	st	%fsr, [%sp + 68]	! a caller leaves this word to its callee
	wr	%g1, %psr
	retl
	 nop
END leonid_probe_fpu

FUNCTION leonid_fp_exception
	set	.Lprobe, %l4
	cmp	%l1, %l4
	bne	leonid_trap
	 nop
	mov	%l2, %l1
	add	%l2, 4, %l2
	mov	1, %i0
	BEFORE_RETT
	jmp	%l1
	 rett	%l2
END leonid_fp_exception
