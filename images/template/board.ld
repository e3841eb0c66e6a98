/* `leonid new` writes this file for the board, with all that a start from PROM needs. */
leonid_ram = 0x40000000;
