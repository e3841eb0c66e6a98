/* Takes a picture with the camera of docs/python.md, and adds up its pixels. */

#define CAMERA ((volatile unsigned *)0x80000a00)
#define PENDING_INTERRUPTS (*(volatile unsigned *)0x80000204)
enum { BUFFER, PICTURES };
enum { CAMERA_IRQ = 5 };

static volatile unsigned char picture[16];
unsigned brightness;

int main(void)
{
    CAMERA[BUFFER] = (unsigned)picture;
    while (!(PENDING_INTERRUPTS & 1 << CAMERA_IRQ))
        ;
    for (unsigned index = 0; index < sizeof picture; index++)
        brightness += picture[index];
    return CAMERA[PICTURES] == 1 ? 0 : 1;
}
