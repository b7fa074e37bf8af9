typedef cell *cursor;

/* The pointer is checked against `low` and `high` only where it could stray further than a margin. */
static cursor tape, low, high;
static long long tape_length;

cell lesser(cell a, cell b) { return a < b ? a : b; }
cell greater(cell a, cell b) { return a < b ? b : a; }

void allocate_tape(long long length) {
    tape = length <= MAX_CELLS ? calloc(length, sizeof(cell)) : NULL;
    if (!tape) fail(3, "the tape needs too much memory");
    tape_length = length;
    low = tape + MARGIN;
    high = tape + length - MARGIN - 1;
}

cursor start(void) {
    allocate_tape(16 * MARGIN);
    return tape + 4 * MARGIN;
}

/* Moves the pointer, and grows the tape if that is not between the margins. */
cursor reach(cursor p, long long distance) {
    cursor old = tape;
    long long length = tape_length, index = (p - tape) + distance, extra, needed, before;
    if (index >= MARGIN && index < length - MARGIN) return tape + index;
    /* The old margin may have been written, so the new one lies wholly beyond it. */
    needed = MARGIN + (index < 0 ? -index : index >= length ? index - length + 1 : 0);
    extra = length < MAX_CELLS - length ? length : MAX_CELLS - length;
    if (extra < needed) extra = needed;
    before = index < MARGIN ? extra : 0;
    allocate_tape(length + extra);
    memcpy(tape + before, old, length * sizeof(cell));
    free(old);
    return tape + before + index;
}
