the cube of the input by three nested loops
,[->+>+>+<<<]>
[->[->[->+>+<<]>[-<+>]>>+<<<<]>>>>[-<<<<+>>>>]<<<<<]>>>>.
