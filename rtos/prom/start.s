! Starts a board from cold, copies the image from PROM to RAM, and runs it.
!
! The board's values are symbols of the linker: leonid.ld beside this file lists them. There is no
! stack, and traps are off, so a fault halts the processor until the watchdog resets the board.
! The `nop`s between accesses keep this code clear of every chip's errata.

	.macro	STEP name
	.global	\name
	.type	\name, #function
\name:
	.endm

! Loads a setting, and goes to `absent` if it is 0.
	.macro	SETTING name, register, absent
	set	\name, \register
	tst	\register
	be	\absent
	 nop
	.endm

! Writes a value to the register at an offset from %g1. Changes %g2.
	.macro	PUT offset, value
	set	\value, %g2
	nop
	st	%g2, [%g1 + \offset]
	nop
	.endm

! Keeps the bits of `kept` in such a register, and sets those of `value`. Changes %g2 and %g3.
	.macro	CHANGE offset, kept, value
	ld	[%g1 + \offset], %g3
	set	\kept, %g2
	and	%g3, %g2, %g3
	set	\value, %g2
	or	%g3, %g2, %g2
	st	%g2, [%g1 + \offset]
	nop
	.endm

	.macro	IF_LEON2 target
	rd	%psr, %g2
	srl	%g2, 24, %g2
	cmp	%g2, 0xf3
	blu	\target
	 nop
	.endm

	.macro	FEED_WATCHDOG
	SETTING	leonid_watchdog, %g6, 89f
	SETTING	leonid_watchdog_us, %g7, 89f
	st	%g7, [%g6]
	nop
	nop
89:
	.endm

	.section .leonid_prom, "ax"
	.balign	8

STEP leonid_cold_start
	wr	%g0, 0xfc0, %psr	! supervisor mode, window 0, no traps
	wr	%g0, %wim
	wr	%g0, %y
	nop
	nop

! A register that was never written has wrong check bits, and the first read of it would trap.
STEP leonid_cold_registers
	.irp	n, 1,2,3,4,5,6,7
	clr	%g\n
	.endr
1:	.irp	n, 0,1,2,3,4,5,6,7
	clr	%l\n
	clr	%o\n
	.endr
	save
	rd	%psr, %g1
	btst	0x1f, %g1
	bne	1b
	 nop

STEP leonid_cold_fpu
	set	0x1000, %g2		! without an FPU, the enable bit stays 0
	wr	%g2, 0xfc0, %psr
	nop
	nop
	nop
	rd	%psr, %g1
	btst	%g2, %g1
	be	1f
	 nop
	set	.Lzero, %g1
	.irp	n, 0,2,4,6,8,10,12,14,16,18,20,22,24,26,28,30
	ldd	[%g1], %f\n
	.endr
	ld	[%g1], %fsr
	nop
	nop
	nop
1:

! The timers count microseconds. The first one runs, which tells the kernel to keep the scaler.
STEP leonid_cold_timers
	set	leonid_timers, %g1
	IF_LEON2 1f
	PUT	0x04, leonid_timer_scaler
	PUT	0x00, leonid_timer_scaler
	PUT	0x14, -1
	PUT	0x18, 7
	ba,a	2f
1:	PUT	0x24, leonid_timer_scaler
	PUT	0x20, leonid_timer_scaler
	PUT	0x04, -1
	PUT	0x08, 7
2:

STEP leonid_cold_watchdog
	FEED_WATCHDOG			! which is all that LEON2's needs
	IF_LEON2 2f
	SETTING	leonid_watchdog, %g1, 2f
	SETTING	leonid_watchdog_us, %g2, 1f
	PUT	4, leonid_watchdog_us
	PUT	8, 0xd			! enable, load and interrupt
	ba,a	2f
1:	PUT	8, 0
2:

! The flush gives the caches' tags their parity. The kernel turns the data cache on.
STEP leonid_cold_caches
	set	0x600000, %g3		! flush both
	set	0xc000, %g4		! a flush is going on
	set	0x10003, %g5		! fetch instructions in bursts, through the cache
	IF_LEON2 2f
	sta	%g3, [%g0] 2
	nop
	nop
1:	lda	[%g0] 2, %g2
	btst	%g4, %g2
	bne	1b
	 nop
	sta	%g5, [%g0] 2
	nop
	ba,a	4f
2:	set	0x80000014, %g1
	st	%g3, [%g1]
	nop
	nop
3:	ld	[%g1], %g2
	btst	%g4, %g2
	bne	3b
	 nop
	st	%g5, [%g1]
	nop
4:

! Pins give the width of the PROM and say whether it has EDAC, so those bits stay.
STEP leonid_cold_memory_controller
	SETTING	leonid_memory_controller, %g1, 1f
	CHANGE	0, 0x300, leonid_mcfg1_set
	CHANGE	8, 0x100, leonid_mcfg3
	SETTING	leonid_mcfg2, %g2, 1f
	PUT	4, leonid_mcfg2
1:

! The GR740 has a controller of its own for SDRAM, behind the level-2 cache.
STEP leonid_cold_sdram
	SETTING	leonid_sdram_controller, %g1, 1f
	PUT	4, leonid_sdcfg2
	PUT	0, leonid_sdcfg1
1:

STEP leonid_cold_l2_flush
	SETTING	leonid_l2_cache, %g1, 1f
	PUT	8, 0xd			! turn it off, and invalidate every line
1:

! SDRAM initialises itself once it is enabled. That and the flush take less than 65,536 cycles.
STEP leonid_cold_pause
	set	0x4000, %g2
1:	deccc	%g2
	nop
	bne	1b
	 nop

STEP leonid_cold_edac
	SETTING	leonid_edac, %g2, 2f
	SETTING	leonid_sdram_controller, %g1, 1f
	CHANGE	0x20, -1, 1
	ba,a	2f
1:	SETTING	leonid_memory_controller, %g1, 2f
	CHANGE	4, -1, 0x40		! a byte is written by reading and writing its word
	CHANGE	8, -1, 0x200
2:

! Whole words, so that nothing is read before it has check bits. Both sizes are multiples of 4 KiB.
STEP leonid_cold_clear
	set	leonid_ram, %g1
	set	leonid_ram_end, %g3
	clr	%g4
	clr	%g5
1:	FEED_WATCHDOG
2:	std	%g4, [%g1]
	add	%g1, 8, %g1
	btst	0xfff, %g1
	bne	2b
	 cmp	%g1, %g3
	bne	1b
	 nop

STEP leonid_cold_copy
	set	leonid_ram, %g1
	set	leonid_image_end, %g3
	set	leonid_image, %g2
1:	FEED_WATCHDOG
2:	ldd	[%g2], %g4
	add	%g2, 8, %g2
	std	%g4, [%g1]
	add	%g1, 8, %g1
	cmp	%g1, %g3
	be	3f
	 btst	0xfff, %g1
	bne	2b
	 nop
	ba,a	1b
3:

! Only now, since the cache reads a whole line before it writes a part of it.
STEP leonid_cold_l2_on
	SETTING	leonid_l2_cache, %g1, 1f
	PUT	0x20, 0
	PUT	0x3c, leonid_l2_access
	PUT	0, leonid_l2_control
	set	leonid_ram, %g1
	ld	[%g1], %g0		! GRLIB-TN-0021 asks for a load next
1:

STEP leonid_cold_uart
	SETTING	leonid_uart, %g1, 1f
	PUT	0xc, leonid_uart_scaler
	PUT	4, 0
	PUT	8, 3			! receive and transmit
1:

STEP leonid_cold_end
	FEED_WATCHDOG
	set	_start, %g1
	jmp	%g1
	 nop

	.balign	8
.Lzero:	.word	0, 0

	.section .note.GNU-stack, "", @progbits
