/* Valgrind's client requests are C macros. */
#include <stdbool.h>
#include <stddef.h>
#include <valgrind/memcheck.h>

void mark(unsigned char *bytes, size_t len, bool secret) {
    if (secret)
        VALGRIND_MAKE_MEM_UNDEFINED(bytes, len);
    else
        VALGRIND_MAKE_MEM_DEFINED(bytes, len);
}

/* Whether valgrind is running, and takes some bit of this byte for undefined. */
bool is_marked(const unsigned char *byte) {
    unsigned char bits = 0;
    return VALGRIND_GET_VBITS(byte, &bits, 1) == 1 && bits != 0;
}
