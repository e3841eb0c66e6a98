/* Links an image that start.s copies from PROM to RAM. A script before this one describes the board.
   It must give leonid_prom, leonid_prom_size, leonid_ram, leonid_ram_size, leonid_clock_hz and
   leonid_timers. A device that it leaves out is not set up. */
OUTPUT_FORMAT("elf32-sparc")
OUTPUT_ARCH(sparc)
ENTRY(leonid_cold_start)
EXTERN(leonid_descriptor)

PROVIDE(leonid_watchdog = 0);
PROVIDE(leonid_watchdog_us = 0);
PROVIDE(leonid_uart = 0);
PROVIDE(leonid_baud = 115200);
PROVIDE(leonid_edac = 0);
PROVIDE(leonid_memory_controller = 0);
PROVIDE(leonid_mcfg1 = 0xff);
PROVIDE(leonid_mcfg2 = 0);
PROVIDE(leonid_mcfg3 = 0);
PROVIDE(leonid_sdram_controller = 0);
PROVIDE(leonid_sdcfg1 = 0);
PROVIDE(leonid_sdcfg2 = 0);
PROVIDE(leonid_l2_cache = 0);
PROVIDE(leonid_l2_access = 0);

leonid_ram_end = leonid_ram + leonid_ram_size;
leonid_timer_scaler = MAX((leonid_clock_hz + 500000) / 1000000, 1) - 1;
leonid_uart_scaler = MAX((leonid_clock_hz + 4 * leonid_baud) / (8 * leonid_baud), 1) - 1;
leonid_mcfg1_set = leonid_mcfg1 & ~0x300;
leonid_l2_control = leonid_edac ? 0xc0000000 : 0x80000000;

PHDRS { prom PT_LOAD FLAGS(5); code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS
{
  .leonid_prom leonid_prom : { KEEP(*(.leonid_prom)) . = ALIGN(32); } :prom
  leonid_image = ABSOLUTE(.);

  /* From here on as in the script for RAM, but each section is stored in the PROM. */
  .text leonid_ram : AT(leonid_image) {
    KEEP(*(.text.leonid_traps))
    KEEP(*(.text.leonid_config)) . = ALIGN(16);
    *(.text .text.*)
  } :code
  .rodata : ALIGN(32) {
    PROVIDE(leonid_objects = .); KEEP(*(.leonid_objects)) PROVIDE(leonid_objects_end = .);
    *(.rodata .rodata.*)
  }
  .data : AT(ADDR(.data) - leonid_ram + leonid_image) ALIGN(4096) { *(.data .data.*) } :data
  .bss : ALIGN(32) { leonid_image_end = .; leonid_bss = .; *(.bss .bss.* COMMON) . = ALIGN(8); leonid_bss_end = .; }
  .noinit (NOLOAD) : ALIGN(32) { *(.noinit .noinit.*) }
  leonid_end = .;
  /DISCARD/ : { *(.comment) *(.note*) *(.eh_frame*) }
}

ASSERT((leonid_ram | leonid_ram_size) % 4096 == 0, "leonid_ram and leonid_ram_size must be multiples of 4K")
ASSERT(leonid_end - leonid_ram <= leonid_ram_size, "the image does not fit its RAM: raise leonid_ram_size")
ASSERT(SIZEOF(.leonid_prom) + ABSOLUTE(leonid_image_end) - leonid_ram <= leonid_prom_size, "the image does not fit leonid_prom_size")
