#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The most bytes of tape. */
#ifndef MAX_MEMORY
#define MAX_MEMORY (1LL << 30)
#endif

/* C may assume that a `while` ends, and drop one that does not. It may not drop this. */
#define WHILE(cell) for (;;) if (!(cell)) break; else

/* Ends the run: with 1 after an error, and with 3 at the memory limit. */
void fail(int status, const char *message) {
    fflush(stdout);
    fprintf(stderr, "error: %s\n", message);
    exit(status);
}

void deliver(void) {
    if (fflush(stdout) == EOF) fail(1, "cannot write the output");
}

void put(int byte) {
    if (putchar_unlocked(byte) == EOF) fail(1, "cannot write the output");
}

void put_text(const char *text, int length) {
    while (length--) put(*text++);
}
