quotient and remainder of each pair by counting the divisor down
,[>,[->+>+<<]<
[->>->>+<<[>>-<<[-<+>]]<[->+<]>>>[->+<<[-<+<+>>]<<[->>+<<]>>>]<<<<]
>>>>>.[-]<<<[->-<]>.[-]<<<,]
