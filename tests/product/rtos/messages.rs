//! Messages of any type, and pools of buffers.

use leonid_emu::board::Board;

use super::{board, run};

const EXPECTED: &str = "\
main sends: Ok(())
main sends: Ok(())
main sends: Err(TimedOut)
handler sends: Err(TimedOut)
point to [1, -2, 3] at 0x1
point to [1, -2, 3] at 0x200000000
handler sends: Ok(())
stop
no more commands
(0, 1000) and 124750
(1, 1000) and 125250
(2, 1000) and 125750
Err(TimedOut)
handler fills: Ok(Ok(()))
handler fills: Ok(Ok(()))
handler fills: Ok(Err(TimedOut))
handler fills: Err(TimedOut)
main waits: Err(TimedOut)
main gives back
hoarder has 42
frame 7 8
frame 7 8
3 are free
";

#[test]
fn messages_and_buffers_arrive_whole_and_none_is_lost() {
    for name in Board::built_in_names().filter(|&name| name != "gr740") {
        assert_eq!(run(&board(name), "examples/messages"), EXPECTED, "{name}");
    }
}
