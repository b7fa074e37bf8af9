//! The kinds of code that an optimiser rewrites, and near misses that it must leave alone.
//!
//! They are Brainfuck with holes:
//!
//! | symbol | meaning |
//! |---|---|
//! | `a` to `f` | go to that cell; the six are distinct, and chosen afresh for each use |
//! | `>` `<` | a stride along, or against, a heading chosen for each use |
//! | `#` | add some amount |
//! | `~` | step a counter: mostly by -1, else by anything |
//! | `=` | give the cell a value, known or from the input, or leave what is there |
//! | `0` | clear the cell, but now and then leave it dirty |
//! | `?` | more idioms, which spare the cells named here in upper case |
//! | `!` | something that only this language has |
//! | `(…)` `{…}` | repeat a few times; all the `{…}` of a use repeat equally often |
//! | `$` `&` | add, or take off, a large amount that is chosen for each use |
//! | `*` | a count of cells to walk over: a few, or hundreds |

/// No loops but clears.
pub const STRAIGHT: &[&str] = &["a#", "a#b#a#", "a0#", "a.", "a,", "a=", "a0(#.)", "(a.b#)", "a#0b.", "a!", "a!b!a."];

/// Values that are known, or only seem so.
pub const KNOWN: &[&str] = &[
    "(a0#.b=.)",
    "a0#.b=[.0]a#.",
    "b0#a*[b.0#a-]b.",
    "b0#a*[b.c,[b0#.c0]a-]b.",
    "b0#a*[b.c0+[b0c0]a-]b.",
    "b0a*[b[-d+b]c0+[b0+c-]a-]",
    "b0+a*[b.c=[b0+c-]a-]b.",
    "b0#a=[b0#a0]b.",
    "a0[b.a]b0+[c.b0]",
    "b0#a=[c#a0]b0#a=[>]b0#",
];

/// Loops whose trip count follows from their counter.
pub const LINEAR: &[&str] = &[
    "a[~]",
    "a=[~b#a]",
    "a=[b#c#d#a~]",
    "a=[~b#a~c#a#]",
    "a=[~b0#a]",
    "a=[~b#c0d#0#a]",
    "a=[~b,a]",
    "a=[~b#.a]",
    "a=[~b!a]",
    "a0{$}[&b#a]",
    "b0c0a=[-b$a]b[&c$b]",
    "a0&&[$b&a]b.",
    // Copies, sums, differences and swaps through a temporary.
    "c0b0a=[-b+c+a]c[-a+c]",
    "c0a[-b#c+a]c[~a#c]",
    "a=b=[-a-b]",
    "c0a[-c+a]b[-a+b]c[-b+c]",
    "a[-b+a]b[-c+b]c[-a+c]b.",
    "c0a[-c+a]b[-a+c-b]c[-b+c]a[-b+c+a]c[-a+c]",
];

/// Nested counted loops, most of which have closed forms.
pub const NESTED: &[&str] = &[
    "a=[b=[~c#b]a~]",
    "a=[b#[~c#b]a~]",
    "a=[b[~c#b]a~]",
    "a=[b0#[c0#[-d#c]b-]a~]",
    "b0c0d0a=[b#[c#[d#[~e#d]c~]b~]a~]",
    "b0c0d=a=[b#[c#[d0c-]b-]a~]",
    // Products, squares and cubes.
    "d0b=a=[~b[-c#d+b]d[-b+d]a]",
    "b=a=[~d0b[-c+d+b]d[-b+d]e#a]",
    "b0c0d0a=[-b+c+a]b[-c[-a+d+c]d[-c+d]b]",
    "d0f0c=b=a=[-b[-d+c[-e+f+c]f[-c+f]b]d[-b+d]a]",
    // Powers, triangular numbers and Fibonacci numbers.
    "c0b=a=[b[-c#b]c[-b+c]a~]",
    "d0e0b=c0+a=[c[-b[-d+e+b]e[-b+e]c]d[-c+d]a-]",
    "c0a=[[-b+c+a]c[-a+c]a-]",
    "d0a=[~b#[-c+d+b]d[-b+d]a]",
    "d0b=c=a=[~b[-d+b]c[-b+d+c]d[-c+d]a]",
    // Triangular and cubic nests, whose inner trip counts follow an outer counter.
    "b0c0a=[[-b+c+a]c[-a+c]b[-d#b]a-]",
    "b0c0d0a=[-b+[-c+d+b]d[-b+d]c[-e#f#c]a]",
    "b0c0d0a=[[-b+c+a]c[-a+c]b[[-d+c+b]c[-b+c]d[-e#d]b-]a-]",
    "c0d0e0b=a=[-b[-c+d+b]d[-b+d]c[-b[-d+e+b]e[-b+e]d[-f+d]c]a]",
    "a=[b0#[c0#[d0#[e#d-]c-]b-]a-]",
    "a=[b#[c#[d#[-]c-]f#b-]a-]",
    "a0$[b0$[c$b&]d$a&]",
    // Cells that swap, or go round, on each iteration.
    "d0b=c=a=[~b[-d+b]c[-b+c]d[-c+d]a]",
    "e0b=c=d=a=[~b[-e+b]c[-b+c]d[-c+d]e[-d+e]#a]",
    // A value that takes some iterations to arrive, and one that is copied afresh on each.
    "a=[~c[-d+c]b[-c+b]#a]",
    "d0b=a=[~c0b[-c+d+b]d[-b+d]a]",
    "A=[?A~]",
    "A=[~?A]",
    "A=[B=[?B-]?A-]",
];

/// Loops that run at most once, and the conditionals built from them.
pub const CONDITIONAL: &[&str] = &[
    "a=[b#a[-]]",
    "a=[[-]b0#c#a]",
    "a=[b.a0]",
    "a=[b[-c+b]a[-d+a]]",
    "A=[?A0]",
    "a=[[?a0]]",
    "a[b#a[-]][c#a]",
    // If and else, not, and, or, equal and less.
    "b0+a=[c#b-a[-]]b[d#b-]",
    "B0+A=[?B-A0]B[?B-]",
    "b0+a[b-a[-]]b[-a+b]",
    "c0a=[b=[c+b0]a0]",
    "c0a=[c0+a[-]]b=[c0+b[-]]",
    "b=a=[-b-a]+b[a-b[-]]",
    "c0d0b=a=[-d+b[-d0c+b]c[-b+c]d[-e+d]a]",
    // The lesser and the greater of two cells, and the two in order.
    "c0d0b=a=[-b[-d+b]d[-[-b+d]c+d]a]",
    "c0d0b=a=[-c+b[-d+b]d[-[-b+d]d]a]b[-c+b]",
    "c0d0e0b=a=[-e+b[-d+b]d[-[-b+d]c+e-d]e[-f+e]a]c[-a+b+c]f[-b+f]",
    // The same without destroying the cell: the pointer is in one of two places for a while.
    "a>0+>0<<=[#>-]>[<#>->]<<",
    "a>0+>0<<=[>-]>[<.>->]<<",
    "a>>>0<<<=[>>>]<<<",
    // Chains that count down, as a switch or a comparison does.
    "a={[-b+a}{]}",
    "a={[-b#c#a}[b0c+a[-]]{]}",
    "a={[-}[-]{]}",
    "a={[~}[b#a0]{]}",
    "a={[-}{]}",
    "b0+a={[-}[b-a[-]]{b[-c#b]a]}",
    "a=[{-b+a[}-b0c+a[-d+a]{]}d[-a+d]a]",
];

/// What compilers to Brainfuck emit: conditions that are copied to a flag, and loops that dispatch on a state.
pub const FLAGS: &[&str] = &[
    "B0C0A=[-B+C+A]C[-A+C]B[[-]?A-[-B+C+A]C[-A+C]B]",
    "B0C0A=[B+A[-]]B[-C+B]+C[-B-C]B[?B[-]]",
    "C0D0A=B0+[-A[-C+D+A]D[-A+D]C[[-]A-?B+C]B]",
    "c0d0e0b0+++a0+[d+b[-c+e+b]e[-b+e]c[-[-[[-]d-f+b-c]d[-f#b-d]c]d[-f.b-d]c]d[-a-d]a]",
    "C0D0E0F=B0+A0+[D+B[-C+E+B]E[-B+E]C[-[[-]D-?B-C]D[-F[-E+F]B-E[-[-F+E]B++E]D]C]D[-A-D]A]",
    "c0d0e0f=b=a0+[c0b[-d+e+b]e[-b+e]d[[-]c+d]f[-d+e+f]e[-f+e]d[[-]c+d]a-c--[++[-]a-c]a+[-b-f-c+a]c[-a+c]a]",
];

/// Division with remainder. The divisor may be 0 or 1, and the helper cells dirty.
pub const DIVISION: &[&str] = &[
    "a=>=>0>0>0>0<<<<<[->-[>+>>]>[+[-<+>]>+>>]<<<<<]",
    "a=>0>=>0>0>0>0<<<<<<[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]",
    "a=>=>0+>0>0>0<<<<<[->-[>+>>]>[[-<+>]+>+>>]<<<<<]",
    "a=>0>=>0>0>0<<<<<[->+>-[>>>]>[[-<+>]>+>>]<<<<<]",
    "a=>0>=>0>0>0<<<<<[>+>-[>>]>[<<[->+<]>>>+>]<<<<<-]",
    "a=>=>0>0<<<[->-[>]>[<#>>]<<<]",
    "d0e0b=a=[-c+b-e+b[-d+e0b]d[-b+d]e[-c[-b+c]f+e]a]",
    "b0c0a=[-b[-c+b]+c[-b-d+c]a]",
    "a,>,>=>=>=>=<<<<<[->-[>+>>]>[+[-<+>]>+>>]<<<<<]",
    "d=e=b,a,[-b-e+b[-d+e0b]d[-b+d]e[-b#c+e]a]",
    // The counter is refilled from a constant, or from a cell that keeps the divisor.
    "d0e0b=a=[-b-e+b[-d+e0b]d[-b+d]e[-b#c+e]a]",
    "d0e0b=a=[e+b[-d+e0b]d[-b+d]e[-b#c#e]b-f#a-]",
    "d0e0f=b=a=[-b-e+b[-d+e0b]d[-b+d]e[-f[-b+d+f]d[-f+d]c#e]a]",
    "a=>=>0>0>=<<<<[->>+<-[>-]>[<#>>>+<<->]<<<]",
];

/// Comparisons and carries, in which most iterations take the same path.
pub const CARRIES: &[&str] = &[
    "d0b=a=[b[-d+b]d[[-b+d]b~d]a~]",
    "d0e0b=a=[e+b[-d+e0b]d[-b+d]b~e[-c#b+e]a~]",
    "d0e0b=a=[~b+e+b[-d+e0b]d[-b+d]e[-c+e]f#a]",
    "d0e0b=a=[b-e+b[-d+e0b]d[-b+d]e[-c#a0+e]a-]",
    "d0e0b=c=a0+[b~c~e+b[-d+e0b]d[-b+d]e[-a0e]+c[-d+e0c]d[-c+d]e[-a0e]a]",
    "a=>=>0>0>=<<<<[~>>+<~[>-]>[>>#<<->]<<<]",
    "a=>=>0>0>=<<<<[>>+<[~>-]>[>>#<<->]<<<~]",
    "a=>=>0>0<<<[>[~>]>[>]<<<~]",
    "a=>0>=>0>0<<<<[~>>[~>]>[>]<<<<]",
    "a=>=>0+>0>=>0+>0<<<<<<[~>+[>-]>[>>+[>-]>[->]<+<<<->]<+<<]",
];

/// A walk out and a scan back over the same cells, some of which may have changed meanwhile.
pub const ROUND_TRIPS: &[&str] = &[
    "a>(#>)<[<]>[>]<[<]>[>]<[<]",
    "a>(+>)<[<]>[>]#[<]",
    "a>(+>)<[<]>[>]0+[<]>[>]",
    "a>(+>)<[<]>[>]<<0>[<]",
    "a>(+>)<[<]>[>]<<#>[<]",
    "a>(+>)<[<]>[>],[<]",
    "a>(+>)<[<]>[.>]<[<]",
    "a>(+>)<[<]>[#>]<[<]",
    "a>(+>)<[<]>[<0>>]<[<]",
    "a>(+>)<[<]>[0#>]<[<]",
    "a>>(+>>)<<[<<]>>[>#>]<<[<<]",
    "a>>(+>#>)<<[<<]>>[>[->>+<<]>]<<[<<]",
    "a>>(+>#>)<<[<<]>>[>[-<<<+>>>]>]<<[<<]",
    "a>*[-[->+<]+>]<[<]>[>]+[<]>[>]<[<]",
    "a0>*[[>]+>+[<]>-]",
];

/// Searches for a marker other than zero, which may be far away or absent.
pub const SEEKS: &[&str] = &[
    "a0-(>#)>+[-<+]-",
    "a0-{>}+[-<+]-.",
    "a0--{>#}++[--<++]--",
    "a0+{>,}-[+<-]+",
    "a0-{>}0-{<}>+[->+]-<+[-<+]-",
    "a0->*[-[->+<]+>]+[-<+]-",
    "a0->*[[->+<]>-]+[-<+]>+[->+]",
    "a0+++>*[[->+<]>-]---[+++<---]",
    "a0-{>}#[-<+]",
    "a0-{>}+[-<#]",
];

/// Loops that move the pointer. Most first lay a run of cells, and end at the zero after it.
pub const WALKING: &[&str] = &[
    "a[>]",
    "a[>]<[<]",
    "a[>>]+[<]",
    "a>*[-[->+<]+>]<[<]>[>]",
    "a>*[-[->+<]+>]+<[<]>(>)0<[<]>[>]>[>]<[<]",
    "a>*[-[->+<]+>]<[<]>[>>]<[<<<]",
    "a>*[-[->+<]+>]<[#<]>[.>]",
    "a>*[-[->+<]+>]<[-<]",
    "a>*[-[->+<]+>]<[[-]<]",
    "a>*[-[->+<]+>]<[[->+<]<]",
    "a>*[-[->+<]+>]<[<]>[[-<#>]>]",
    "a>*[-[->+<]+>]<[<]>[-<+>>]",
    "a>*[-[->+<]+>]-<[<]+[->+]",
    "a>*[-[->+<]+>]<[<]>[[>]+[<]>-]",
    "a>*[-[->>+<<]+>#>]<<[>[-<<+>>]<<<]",
    "a>*[[>]+[<]>-]",
    "a*[[->+<]>-]",
    "a*[-[->+<]?a>]",
    "a>(#>)<[<]>[>]",
    "a>(,>)<[.<]",
    "a>,[>,]<[<]",
    "a[?a>]",
    "a,[.,]",
];

/// Loops that do not end, or only at a limit.
pub const ENDLESS: &[&str] = &[
    "a0+[>+]",
    "a0+[>#.]",
    "a0+[b#a>+]",
    "a0+[[>]+]",
    "a0+[[>]+[<]+]",
    "a0+[[->+<]>]",
    "A0+[?A>+]",
    "a0+[]",
    "a0+[b#a]",
    "a0+[b0a]",
    "a0+[--]",
    "A0+[?A]",
    "a0+[<+]",
    "a0+[->+]",
    "a>(+>)<[[<]>[>]<]",
    "a0+[>+^+]",
    "a0+[/>+]",
    "a0+[|+]",
    "a0+[>+-!+]",
];

/// The groups, as often as each should be chosen.
pub const GROUPS: &[&[&str]] = &[
    STRAIGHT,
    STRAIGHT,
    KNOWN,
    LINEAR,
    LINEAR,
    NESTED,
    NESTED,
    CONDITIONAL,
    CONDITIONAL,
    FLAGS,
    DIVISION,
    DIVISION,
    CARRIES,
    CARRIES,
    ROUND_TRIPS,
    SEEKS,
    WALKING,
    WALKING,
];
