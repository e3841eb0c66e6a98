# make      builds $(NAME).elf, which a boot loader or a debugger puts into RAM
# make run  runs it on Leonid. Options go into ARGS, as in: make run ARGS="--gdb 1234"

NAME = my-satellite
BOARD = leon3
CPU = leon3
RAM = 0x40000000
UART = 0x80000100
# at697f, gr712rc, ut699, ut700, or nothing. It applies to C, and not to src/start.S.
ERRATA =

CC = sparc64-linux-gnu-gcc
CFLAGS = -O2 -g -Wall -Wextra
SOURCES = src/start.S $(wildcard src/*.c)

# Debian's compiler builds for 64-bit Linux unless it is told otherwise.
TARGET = -m32 -mcpu=$(CPU) $(ERRATA:%=-mfix-%) -ffreestanding -fno-pie -nostdlib -static -no-pie
LINK = -Wl,-Ttext=$(RAM),--gc-sections,--nmagic,--build-id=none
# Only for what the compiler itself calls, such as memcpy and 64-bit division.
LIBRARY = -Lleonid -lleonid$(ERRATA:%=-%)

$(NAME).elf: $(SOURCES) $(wildcard src/*.h) Makefile
	$(CC) $(TARGET) $(CFLAGS) -DUART_ADDRESS=$(UART) $(SOURCES) $(LINK) $(LIBRARY) -o $@

run: $(NAME).elf
	leonid run --board $(BOARD) $(ARGS) ./$<

clean:
	rm -f $(NAME).elf

.PHONY: run clean
