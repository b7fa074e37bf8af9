typedef long long cursor;

static cell *tape;

cursor start(void) {
    tape = calloc(TAPE_SIZE < MAX_CELLS ? TAPE_SIZE + 1 : MAX_CELLS, sizeof(cell));
    if (!tape) fail(3, "the tape needs too much memory");
    return 0;
}

void refuse(cursor p, int line, int column) {
    char message[160];
    if (p >= 0 && p < TAPE_SIZE) fail(3, "the tape needs too much memory");
    snprintf(message, sizeof message, "%d:%d: cell %lld is outside the tape, whose cells are 0 to %lld",
             line, column, p, TAPE_SIZE - 1);
    fail(1, message);
}

/* Stands before the first use of a cell after each move, with that command's place in the source. */
#define CHECK(line, column) if (p < 0 || p >= TAPE_SIZE || p >= MAX_CELLS) refuse(p, line, column)
