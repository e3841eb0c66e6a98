/* Links an image for RAM. For a board whose RAM is elsewhere, pass --defsym=leonid_ram=ADDRESS. */
OUTPUT_FORMAT("elf32-sparc")
OUTPUT_ARCH(sparc)
ENTRY(_start)
EXTERN(leonid_descriptor)
PROVIDE(leonid_ram = 0x40000000);
/* How much of it the C library may use. */
PROVIDE(leonid_ram_size = 2M);
PHDRS { code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS
{
  . = leonid_ram;
  .text : {
    KEEP(*(.text.leonid_traps))
    /* Were it discarded, its debug information would claim address 0, the GR740's trap table. */
    KEEP(*(.text.leonid_config)) . = ALIGN(16);
    *(.text .text.*)
  } :code
  .rodata : ALIGN(32) {
    /* What C declares. */
    PROVIDE(leonid_objects = .); KEEP(*(.leonid_objects)) PROVIDE(leonid_objects_end = .);
    *(.rodata .rodata.*)
  }
  /* A page of its own, so that no store lands beside code. */
  .data : ALIGN(4096) { *(.data .data.*) } :data
  .bss : ALIGN(32) { leonid_bss = .; *(.bss .bss.* COMMON) . = ALIGN(8); leonid_bss_end = .; }
  .noinit (NOLOAD) : ALIGN(32) { *(.noinit .noinit.*) }
  leonid_end = .;
  /DISCARD/ : { *(.comment) *(.note*) *(.eh_frame*) }
}
