/* A context switch and an interrupt handler that leave a task's registers where RTEMS or Zephyr does. */
#include "../../../testkit/runtime/sparc.h"
#include "port.h"

#define EVEN_FLOATS .irp n, 0,2,4,6,8,10,12,14,16,18,20,22,24,26,28,30

	.macro	store_floats base, offset
	EVEN_FLOATS
	std	%f\n, [\base + \offset + 4 * \n]
	.endr
	st	%fsr, [\base + \offset + 128]
	.endm

	.macro	load_floats base, offset
	EVEN_FLOATS
	ldd	[\base + \offset + 4 * \n], %f\n
	.endr
	ld	[\base + \offset + 128], %fsr
	.endm

	.text
FUNCTION(save_floats)
	store_floats %o0, 0
	retl
	 nop
END(save_floats)

FUNCTION(restore_floats)
	load_floats %o0, 0
	retl
	 nop
END(restore_floats)

/* %o0 and %o1 point to %l0 in the former and in the next context. Interrupts are masked. */
FUNCTION(switch_context)
	std	%l0, [%o0]; std %l2, [%o0 + 8]; std %l4, [%o0 + 16]; std %l6, [%o0 + 24]
	std	%i0, [%o0 + 32]; std %i2, [%o0 + 40]; std %i4, [%o0 + 48]; std %i6, [%o0 + 56]
	std	%o6, [%o0 + SAVED_SP]
	ta	3
	ldd	[%o1], %l0; ldd [%o1 + 8], %l2; ldd [%o1 + 16], %l4; ldd [%o1 + 24], %l6
	ldd	[%o1 + 32], %i0; ldd [%o1 + 40], %i2; ldd [%o1 + 48], %i4; ldd [%o1 + 56], %i6
	ldd	[%o1 + SAVED_SP], %o6
	retl
	 nop
END(switch_context)

/* Takes the place of the runtime's handler. Any trap but an interrupt is fatal. */
FUNCTION(__leon_trap)
	rd	%tbr, %l3
	and	%l3, 0xf00, %l3
	cmp	%l3, 0x100
	be	handle_interrupt
	 rd	%wim, %l3
	unimp	0
END(__leon_trap)

#if IS_ZEPHYR
#define HANDLER __sparc_trap_interrupt
#else
#define HANDLER _ISR_Handler
#endif
FUNCTION(HANDLER)
handle_interrupt:
	srl	%l3, %l0, %l4
	btst	1, %l4
	be	1f
	 mov	%g1, %l7
	LOAD(__leon_last_window, %l4)
	sll	%l3, %l4, %l4
	srl	%l3, 1, %g1
	or	%g1, %l4, %g1
	save
	wr	%g1, %wim
	STORE_WINDOW
	restore
	mov	%l7, %g1

1:	sub	%fp, INTERRUPT_FRAME, %sp
	std	%l0, [%sp + STORED]
	st	%l2, [%sp + STORED + 8]
	st	%g1, [%sp + STORED + 12]; std %g2, [%sp + STORED + 16]; st %g4, [%sp + STORED + 24]
#if !IS_ZEPHYR
	std	%i0, [%sp + STORED + 40]; std %i2, [%sp + STORED + 48]
	std	%i4, [%sp + STORED + 56]; std %i6, [%sp + STORED + 64]
#endif
	rd	%y, %l3
	st	%l3, [%sp + STORED_Y]
	mov	%sp, %fp
	set	interrupt_stack + INTERRUPT_STACK_BYTES - MIN_FRAME, %sp
	or	%l0, PSR_PIL, %l4
	wr	%l4, %psr
	wr	%l4, PSR_ET, %psr
	SETTLE
	call	tick
	 nop

	sub	%fp, HANDLER_FRAME + 136 * FLOATS_IN_FRAME, %sp
#if FLOATS_IN_FRAME
	store_floats %sp, HANDLER_FRAME
#endif
#if IS_ZEPHYR
	call	choose_contexts
	 nop
	cmp	%o0, %o1
	be	2f
	 nop
	call	switch_context
#else
	call	preempt
#endif
	 nop
2:
#if FLOATS_IN_FRAME
	load_floats %sp, HANDLER_FRAME
#endif

	! `rett` cannot take an underflow, so this one loads the task's window.
	restore
	save
	rd	%psr, %l3
	and	%l3, 31, %l3
	andn	%l0, 31, %l0
	or	%l0, %l3, %l0
	ld	[%fp + STORED_Y], %l3
	wr	%l3, %y
	ld	[%fp + STORED + 12], %g1; ldd [%fp + STORED + 16], %g2; ld [%fp + STORED + 24], %g4
	wr	%l0, %psr
	SETTLE
	add	%fp, INTERRUPT_FRAME, %fp
	jmp	%l1
	 rett	%l2
END(HANDLER)
