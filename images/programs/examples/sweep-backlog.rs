//! Rounds in which a call and a tick wake a crowd, and waiters pass a crowd, for the host to
//! interrupt at each cycle in turn. Whatever goes wrong panics, and so prints.
#![no_std]
#![no_main]

mod rounds {
    use leonid_rtos::{
        Config, Context, Handler, InterruptCell, Task, TaskSpec, Timeout, instruments, system,
    };

    const CROWD: u32 = 7;
    const WAKE_CROWD: u32 = 1;
    const PULSE: u32 = 2;
    const EQUAL: TaskSpec = TaskSpec::priority(20).autostart();

    system! {
        config = Config::DEFAULT.tick_us(1 << 30);
        tasks {
            A => member::<A>: EQUAL;
            B => member::<B>: EQUAL;
            C => member::<C>: EQUAL;
            D => member::<D>: EQUAL;
            E => member::<E>: EQUAL;
            F => member::<F>: EQUAL;
            G => member::<G>: EQUAL;
            Pulsed => pulsed: EQUAL;
            Mailed => mailed: EQUAL;
            Started => started: TaskSpec::priority(20);
            Main => main: TaskSpec::priority(30).autostart();
            Last => last: TaskSpec::priority(25).autostart();
        }
        mailboxes { MAIL: 0; }
        interrupts { 14 => raised_by_host; }
    }

    /// The member of the crowd whose turn it is. It is 0 unless the crowd is being run through.
    static TURN: InterruptCell<u32> = InterruptCell::new(0);
    static PASSES: InterruptCell<u32> = InterruptCell::new(0);
    /// How many of the handler's three tasks have yet to run.
    static OWED: InterruptCell<u32> = InterruptCell::new(0);

    fn raised_by_host(cx: &mut Context<Handler>) {
        assert!(OWED.update(|_| 3) == 0, "an interrupt has not reached its tasks");
        cx.set_flags(PULSE);
        cx.clear_flags(PULSE);
        cx.try_send(&MAIL, 7).and(cx.start(Started)).unwrap();
    }

    /// A task that the handler has woken runs before the whole crowd, or after it.
    fn pay(owed: u32) {
        assert!(TURN.get() == 0, "a handler's task has come between those of one call");
        assert!(OWED.update(|owed| owed - 1) == owed, "a handler's tasks are out of order");
    }

    fn take_turn(number: u32) {
        assert!(TURN.update(|turn| (turn + 1) % CROWD) == number, "the crowd is out of order");
        PASSES.update(|passes| passes + 1);
    }

    fn member<Who: Task>(cx: &mut Context<Who>) {
        let number = cx.running().number() as u32;
        loop {
            cx.wait_any(WAKE_CROWD, Timeout::ticks(257)).unwrap();
            cx.clear_flags(WAKE_CROWD);
            take_turn(number);
            cx.delay(1).unwrap();
            take_turn(number);
        }
    }

    fn pulsed(cx: &mut Context<Pulsed>) {
        while cx.wait_any(PULSE, Timeout::FOREVER).is_ok() {
            pay(3);
        }
    }

    fn mailed(cx: &mut Context<Mailed>) {
        while cx.receive(&MAIL, Timeout::FOREVER) == Ok(7) {
            pay(2);
        }
    }

    fn started(_: &mut Context<Started>) {
        pay(1);
        scramble();
    }

    /// It stands behind the crowd, so that they must seek their places before it.
    fn last(cx: &mut Context<Last>) {
        let _ = cx.wait_any(1 << 31, Timeout::FOREVER);
    }

    /// The host scrambles the registers here.
    #[inline(never)]
    fn scramble() {
        core::hint::black_box(());
    }

    #[inline(never)]
    fn round(cx: &mut Context<Main>) {
        PASSES.set(0);
        cx.set_flags(WAKE_CROWD);
        instruments::Trigger::new(instruments::tick_line()).pull();
        assert!(PASSES.get() == 2 * CROWD, "the crowd has not run twice");
    }

    fn main(cx: &mut Context<Main>) {
        loop {
            round(cx);
        }
    }
}
