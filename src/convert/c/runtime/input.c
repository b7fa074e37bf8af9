/* The next byte of input, or `otherwise` at its end. A prompt is delivered before any wait. */
int get(int otherwise) {
    static unsigned char buffer[16384];
    static ssize_t next, count, ended;
    while (next == count && !ended) {
        deliver();
        next = 0;
        count = read(0, buffer, sizeof buffer);
        if (count < 0 && errno != EINTR) fail(1, "cannot read the input");
        ended = count == 0;
        if (count < 0) count = 0;
    }
    return ended ? otherwise : buffer[next++];
}
