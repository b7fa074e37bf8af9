#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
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

static unsigned char pending[16384];
/* Output is delivered once `deliver_at` bytes are pending. The first byte finds out how many that should be. */
static size_t pending_length, deliver_at;

void deliver(void);

/* Ends the run: with 1 after an error, and with 3 at the memory limit. */
void fail(int status, const char *message) {
    deliver();
    fprintf(stderr, "error: %s\n", message);
    exit(status);
}

/* Whether a call that failed should be made again. It waits for a stream that was left non-blocking. */
int can_retry(int descriptor, short events) {
    struct pollfd request = {descriptor, events, 0};
    if (errno != EAGAIN) return errno == EINTR;
    poll(&request, 1, -1);
    return 1;
}

void deliver(void) {
    size_t done = 0, length = pending_length;
    pending_length = 0;
    while (done < length) {
        ssize_t count = write(1, pending + done, length - done);
        if (count >= 0) done += count;
        else if (errno == EPIPE) exit(0);
        else if (!can_retry(1, POLLOUT)) fail(1, "cannot write the output");
    }
}

void make_room(void) {
    if (!deliver_at) {
        /* A closed pipe, or a file at its size limit, should fail the write and not kill the process. */
        signal(SIGPIPE, SIG_IGN);
#ifdef SIGXFSZ
        signal(SIGXFSZ, SIG_IGN);
#endif
        deliver_at = isatty(1) ? 1 : sizeof pending;
    }
    if (pending_length >= deliver_at) deliver();
}

void put(unsigned char byte) {
    pending[pending_length++] = byte;
    if (pending_length >= deliver_at) make_room();
}

void put_text(const char *text, int length) {
    while (length--) put(*text++);
}
