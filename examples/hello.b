Build 72 and 108 and 36 in three cells with one loop
+++++++++[>++++++++>++++++++++++>++++<<<-]

Then nudge each cell to the next letter and print it
>. >-------.+++++++..+++. >++++++++.------------.
<++++++++.--------.+++.------.--------. >+.-----------------------.
