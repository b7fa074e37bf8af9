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
    // Copies, sums, differences and swaps through a temporary.
    "c0b0a=[-b+c+a]c[-a+c]",
    "c0a[-b#c+a]c[~a#c]",
    "a=b=[-a-b]",
    "c0a[-c+a]b[-a+b]c[-b+c]",
    "a[-b+a]b[-c+b]c[-a+c]b.",
];

/// Nested counted loops, most of which have closed forms.
pub const NESTED: &[&str] = &[
    "a=[b=[~c#b]a~]",
    "a=[b#[~c#b]a~]",
    "a=[b[~c#b]a~]",
    "a=[b0#[c0#[-d#c]b-]a~]",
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
    // A value that takes some laps to arrive, and one that is copied afresh on each.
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

/// Comparisons and carries, in which most laps take the same path.
pub const STRETCHES: &[&str] = &[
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
    DIVISION,
    DIVISION,
    STRETCHES,
    STRETCHES,
    ROUND_TRIPS,
    SEEKS,
    WALKING,
    WALKING,
];
