/* Keeps the stroke rate. */
void rest(unsigned seconds) {
    deliver();
    while (seconds) seconds = sleep(seconds);
}
