! The commonest decision: the running task goes on, or changes places with the heir.
! `Kernel::DETOUR_OFFSET` gives the rule. Every other case goes to `decide`, which knows these two too.

! %o0 is the running task. It fills the three instructions in which interrupts come in.
	.macro	BEGIN_SHORTCUT
	ld	[%o0 + {STACK_BOTTOM}], %o4
	or	%o2, %lo({kernel}), %o2
	ld	[%o4], %o5
	.endm

! Goes to `detour`, or to `stay`, or on with the task to continue in %o1. Keeps %o0 and %g1.
! A comparison stands two instructions before its branch where it can, which saves a wrong guess.
	.macro	SHORTCUT stack_pointer, detour, stay
	ld	[%o2 + {DETOUR}], %g2
	add	%o4, {RESERVE}, %o4
	ldub	[%o0 + {STATE}], %g3
	cmp	\stack_pointer, %o4
	subx	%g0, 0, %o4		! not 0 if the stack has overflowed
	sethi	%hi({PAINT}), %g4
	xor	%o5, %g4, %o5
	xor	%g3, {IS_RUNNING}, %g3
	or	%g2, %g3, %g2
	or	%o4, %o5, %o4
	orcc	%g2, %o4, %g0
	ldub	[%o0 + {PRIORITY}], %o3
	LOAD_GAP
	ld	[%o2 + {MOST_URGENT}], %g2
	LOAD_GAP
	ld	[%o2 + {QUEUED}], %g3
	bne	\detour
	 cmp	%g2, %o3
	ld	[%o2 + {HEIR}], %o1
	LOAD_GAP
	ld	[%o0 + {FPU_AREA}], %g4
	bgeu	\stay
	 cmp	%g3, %o3
	mov	{IS_INTERRUPTED}, %o4
	blu	\detour			! otherwise there is an heir
	 mov	{IS_RUNNING}, %o5
	ld	[%o1 + {FPU_AREA}], %g2
	orcc	%g2, %g4, %g0
	bne	\detour
	 nop
	st	%o0, [%o2 + {HEIR}]
	st	%o3, [%o2 + {MOST_URGENT}]
	stb	%o4, [%o0 + {STATE}]
	stb	%o5, [%o1 + {STATE}]
	st	%o1, [%o2 + {RUNNING}]
	.endm
