! Workarounds for chips' errata. Each is empty unless its chip is chosen: see errata.rs.

! Goes after a double store that a store follows, and between two stores with one instruction between.
	.macro	STORE_GAP
	.rept	{STORE_GAP}
	nop
	.endr
	.endm

! Goes after a load of one word that another access follows.
	.macro	LOAD_GAP
	.rept	{LOAD_GAP}
	nop
	.endr
	.endm

! Goes straight before `jmp %l1; rett %l2`. Changes %l3 to %l5, and keeps the condition codes.
! The pair must not be restarted. A parity error in the instruction cache or in its two registers
! would do that, so the cache is off while the pair is fetched, and the registers are read before.
	.macro	BEFORE_RETT
	.if	{UNCACHED_RETT}
	nop				! a write to %psr may be on its way
	nop
	nop
	rd	%psr, %l5
91:	lda	[%g0] 2, %l3
	sll	%l3, 16, %l4		! bit 15: the cache is being flushed
	tst	%l4
	bneg	91b
	 andn	%l3, 3, %l4
	wr	%l5, %psr
	.balign	32
	sta	%l4, [%g0] 2
	nop
	mov	%l1, %l1
	mov	%l2, %l2
	sta	%l3, [%g0] 2		! takes effect after the pair has been fetched
	nop
	.endif
	.endm
