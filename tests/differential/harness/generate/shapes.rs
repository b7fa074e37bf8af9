//! Hot loops, by the shape of the cells that they visit. Most lay a path, and then walk it many times.
//!
//! They are written as [idioms](super::idioms) are, and `{…}` may repeat hundreds of times. There are more symbols:
//!
//! | symbol | meaning |
//! |---|---|
//! | `%` | add as many iterations of the next loop as the case has steps for |
//! | `^` `v` | a stride along, or against, a second heading |
//! | `x` `y` | go far away, and come back |
//! | `/` `\` | make the next or the previous dimension the first axis |
//! | `\|` | bump a wall, or dimension 0 |

/// A fixed set of cells, however far apart.
pub const VARIABLES: &[&str] = &[
    "A0%[?A-]",
    "A0%[-?A]",
    "A0%[b#c#d#e#f#A-]",
    "b0d0A0%[d+b[-d-b]d[-b+c+d]e#A-]",
    "b0c0d0A0%[d+b[-c+d0b]c[-[-b+c]c]d[-b*e#d]f#A-]",
    "d0A0%[b[-d+b]c[-b+c]d[-c+d]e!#A-]",
];

/// Loops round a wide one that is never entered, or seldom.
pub const DETOURS: &[&str] = &[
    "b0A0%[b[x+yb-]c#A-]",
    "b0+A0%[b[x+yb-]c#A-]",
    "b0A0%[b[x[>]+[<]yb-]c[-d+c]+A-]",
    "b0*d0A0%[c0+b[-d+c0b]d[-b+d]b-c[x#yb*c-]A-]",
    "b0*d0A0%[c0+b[-d+c0b]d[-b+d]b-c[x?yb*c-]A-]",
];

/// Straight walks, on any slope.
pub const TRAILS: &[&str] = &[
    "A0>0>{+>}0<[<]<%[>>[+>]<[<]<-]",
    "A0>0>{+>}0<[<]<%[>>[>]<[#<]<-]",
    "A0>0>{+>}0<[<]<%[>>[>]+[<]<-]",
    "A0>0>{+>}0<[<]<%[>>[[-<+>]>]<<[[->+<]<]>>+[<]<-]",
    "A0>0>{!+>}0<[<]<%[>>[+>]<[<]<-]>>[.>]",
    "A0>0>{+>}0<[<]<%[>>[!+>]<[<]b#A<-]",
    "a0%[[->+<]>-]",
];

/// Sweeps over records whose first field is not 0. They clear, add to or move another.
pub const RECORDS: &[&str] = &[
    "A0>>0>>{+>#>}0<<[<<]<<%[>>>>[>#>]<<[<<]<<-]",
    "A0>>0>>{+>#>}0<<[<<]<<%[>>>>[>[-]>]<<[>+<<<]<<-]",
    "A0>>0>>{+>+>}0<<[<<]<<%[>>>>[>[-<<+>>]>]<<[>[->>+<<]<<<]<<-]",
    "A0>>0>>{+>+>}0<<[<<]<<%[>>>>[>[->>+<<]>]<<[<<]<<-]",
    "A0>>>0>>>{+>+>0>}0<<<[<<<]<<<%[>>>>>>[>[->#<]>>]<<<[>>[-<+>]<<<<<]<<<-]",
    "A0>>>0>>>{+>#>#>}0<<<[<<<]<<<%[>>>>>>[>0#>#>]<<<[+<<<]<<<-]",
    "A0>>>0>>>{+>+>0>}0<<<[<<<]<<<%[>>>>>>[>[->+<<+>]>[-<+>]>]<<<[<<<]<<<-]",
    "a>>0>>{+>#>}0<<[->[-]<<<]>>{+>,>}<<[<<]>>[>.>]",
];

/// Walks that turn.
pub const PLANE: &[&str] = &[
    // Stairs, a corner, a square and a spiral.
    "A0>v0^>{+>+^}0v<[v<]^<%[>>[+>#^]v<[v<]^<-]",
    "A0>0>{+>}{+^}0{v}{<}<<%[>>[+>]<[+^]v[v]^[<]<-]",
    "A0>0>{+>}{+^}{+<}{+v}<<%[>>[+>]<[+^]v[+<]>[+v]^<<-]",
    "A0>>{+>}{+^}{+<}+<+<+<+<{+v}+v+v{+>}+[<]>[^]v[>]<[v]^[<]<\
     %[>>[+>]<[+^]v[+<]>[+v]^[+>]<[<]>[^]v[>]<[v]^[<]<-]",
    // A block, by rows and by columns.
    "A0>^{+>+>+>+><<<<^}v[v]<%[>^[[+>]<[<]>^]v[v]<-]",
    "A0>^{+>!+>+><<<^}v[v]<%[>^[[+^]v[v]^>]<[<]v-]",
    // A line, then the cells beside it too, and the line again.
    "A0>0>{+>}0<[<]<%[>>[+>]<[<]<-]%[>>[+^+v>]<[<]<-]%[>>[+>]<[<]<-]%[>>[^[-v+^]v>]<[<]<-]",
    "A0>0>{+>}0<[<]<%[>>[+>]<[^#v<]>[v+^>]<[<]<-]",
    // The counter goes along.
    "a0%[[->+<]>[-^+v]^-]",
    "a0%[[->+<]>[-^+v]^[-<<+>>]<<[-vv+^^]vv-]",
    "a{>[>]+^[^]+<[<]+v[v]+}",
];

/// What only IDTM has: dimensions that rise and fall, and walls.
pub const LATTICE: &[&str] = &[
    r"A0>/0>/{+>/}0\<[\<]\<%[>/>/[+>/]\<[\<]\<-]",
    r"{/}///A0>\0>\{+>\}0/<[/<]/<%[>\>\[+>\]/<[/<]/<-]{\}\\\",
    r"A0>\0>\{+>\}0/<[/<]/<%[>\>\[+>\]/<[/<]/<-]",
    r"A0*[/>#<-]{\}",
    r"{/}A0*[\>#<-]",
    r"A0%[{/}>#<{\}-]",
    r"A0%[{\}{/}>#<\-]",
    "A0%[|b#A-]",
    "A0%[b|#c|#A-]",
    "A0>0>{+>}0<[<]<%[>>[+|>]<[<|]<-]",
    "A0>0>{+>}0<[<]<%[>>[v+^>]<[<]<-]",
    "a0%[[-<+>]<-]",
];
