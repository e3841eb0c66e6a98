# make           builds $(NAME).elf, which a boot loader or a debugger puts into RAM
# make run       runs it on Leonid. Options go into ARGS, as in: make run ARGS="--gdb 1234"
# make prom      builds $(NAME)-prom.elf, which starts the board from cold as board.ld describes it
# make run-prom  runs that

NAME = my-satellite
BOARD = leon3
CPU = leon3
# at697f, gr712rc, ut699, ut700, or nothing. It chooses the compiler's workarounds and the kernel's.
ERRATA =
# With `yes`, LEONID_SYSTEM may set a policy, accounting, a kernel level or memory protection.
OPTIONS = no

CC = sparc64-linux-gnu-gcc
CFLAGS = -O2 -g -Wall -Wextra
SOURCES = $(wildcard src/*.c)

# Debian's compiler builds for 64-bit Linux unless it is told otherwise.
TARGET = -m32 -mcpu=$(CPU) $(ERRATA:%=-mfix-%) -ffreestanding -fno-pie -nostdlib -static -no-pie
LINK = -Wl,--gc-sections,--nmagic,--build-id=none -T board.ld
LIBRARY = -Lleonid -lleonid$(if $(filter yes,$(OPTIONS)),-options)$(ERRATA:%=-%)
INPUTS = $(SOURCES) $(wildcard src/*.h) board.ld Makefile

$(NAME).elf: $(INPUTS)
	$(CC) $(TARGET) $(CFLAGS) -Ileonid $(SOURCES) $(LINK) -T leonid/leonid.ld $(LIBRARY) -o $@

$(NAME)-prom.elf: $(INPUTS) leonid/prom/start.s
	$(CC) $(TARGET) $(CFLAGS) -Ileonid $(SOURCES) leonid/prom/start.s \
	    $(LINK) -T leonid/prom/leonid.ld $(LIBRARY) -o $@

prom: $(NAME)-prom.elf

run: $(NAME).elf
	leonid run --board $(BOARD) $(ARGS) ./$<

run-prom: $(NAME)-prom.elf
	leonid run --board $(BOARD) $(ARGS) ./$<

clean:
	rm -f $(NAME).elf $(NAME)-prom.elf

.PHONY: prom run run-prom clean
