/* The next byte of input, or `otherwise` at its end. A prompt is delivered before any wait. */
cell get(cell otherwise) {
    static unsigned char buffer[16384];
    static ssize_t next, count, ended;
    if (next == count && !ended) {
        deliver();
        next = 0;
        while ((count = read(0, buffer, sizeof buffer)) < 0) {
            if (!can_retry(0, POLLIN)) fail(1, "cannot read the input");
        }
        /* On a terminal, Ctrl-D ends one read only. */
        ended = count == 0 && !isatty(0);
    }
    return next == count ? otherwise : buffer[next++];
}
