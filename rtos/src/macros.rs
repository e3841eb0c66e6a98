//! The table's syntax.

/// Declares the whole system. Every section but `tasks` is optional; the order is fixed.
///
/// ```text
/// system! {
///     config = Config::DEFAULT.tick_us(1000);
///     tasks {
///         Sensor => sensor: TaskSpec::priority(10).period(5);
///         Logger => logger: TaskSpec::priority(20).autostart();
///     }
///     semaphores { BUS: u32 = 0, users [Sensor, Logger], ceiling 10; }
///     mutexes { LOG: u32 = 0; }
///     mailboxes { READINGS: 4; COMMANDS: 8, of Command; }
///     pools { FRAMES: 3, of [u8; 256] = [0; 256]; }
///     interrupts { 5 => on_alarm; }
/// }
///
/// fn sensor(cx: &mut Context<Sensor>) { .. }
/// fn on_alarm(cx: &mut Context<Handler>) { .. }
/// ```
///
/// Each task's name becomes a type and a value, and each object a `static`. A `ceiling` may be left
/// out, and a mailbox without `of` carries a `u32`. The macro also defines the image's entry point.
#[macro_export]
macro_rules! system {
    (
        $(config = $config:expr;)?
        tasks { $($(#[$task_doc:meta])* $task:ident => $run:path: $spec:expr;)+ }
        $(semaphores { $(
            $(#[$semaphore_doc:meta])* $semaphore:ident: $guarded:ty = $value:expr,
            users [$($user:ident),+ $(,)?] $(, ceiling $ceiling:expr)?;
        )* })?
        $(mutexes { $($(#[$mutex_doc:meta])* $mutex:ident: $content:ty = $first:expr;)* })?
        $(mailboxes { $($(#[$mailbox_doc:meta])* $mailbox:ident: $capacity:expr $(, of $message:ty)?;)* })?
        $(pools { $($(#[$pool_doc:meta])* $pool:ident: $count:expr, of $buffer:ty = $blank:expr;)* })?
        $(interrupts { $($line:expr => $handler:path;)* })?
    ) => {
        const LEONID_CONFIG: $crate::Config = [$($config,)? $crate::Config::DEFAULT][0];

        enum LeonidTaskNumber { $($task),+ }

        $(
            $(#[$task_doc])*
            #[derive(Clone, Copy)]
            pub struct $task;

            impl $crate::Task for $task {}

            impl ::core::convert::From<$task> for $crate::TaskId {
                fn from(_: $task) -> Self {
                    Self::new(LeonidTaskNumber::$task as usize)
                }
            }
        )+

        const LEONID_TASKS: &[$crate::raw::TaskEntry] = &[$($crate::raw::TaskEntry {
            name: stringify!($task),
            spec: $spec,
            run: $crate::in_table!($run, $task),
        }),+];

        $($crate::warn_of_zeros!($task, LEONID_TASKS[LeonidTaskNumber::$task as usize].spec);)+

        $($(
            // Braces keep the type's name apart from the static's.
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            pub struct $semaphore {}

            impl $semaphore {
                const USERS: &[usize] = &[$(LeonidTaskNumber::$user as usize),+];
            }

            $(impl $crate::UsedBy<$user> for $semaphore {})+

            $(#[$semaphore_doc])*
            pub static $semaphore: $crate::Semaphore<$guarded, $semaphore> = $crate::Semaphore::new(
                $crate::raw::ceiling(
                    &LEONID_CONFIG,
                    LEONID_TASKS,
                    stringify!($semaphore),
                    $semaphore::USERS,
                    &[$($ceiling)?],
                ),
                $value,
            );
        )*)?

        $($($(#[$mutex_doc])* pub static $mutex: $crate::Mutex<$content> = $crate::Mutex::new($first);)*)?

        $($($(#[$mailbox_doc])* pub static $mailbox: $crate::Mailbox$(<$message>)? =
            $crate::mailbox!($mailbox, $capacity $(, $message)?);)*)?

        $($($(#[$pool_doc])* pub static $pool: $crate::Pool<$buffer> = $crate::pool!($count, $buffer, $blank);)*)?

        const _: () = {
            use $crate::raw::{HandlerEntry, LockEntry, Table};

            const HANDLERS: &[HandlerEntry] = &[$($(HandlerEntry {
                name: stringify!($handler),
                line: $line,
                handle: $crate::in_table!($handler, $crate::Handler),
            }),*)?];
            const LOCK_COUNT: usize =
                <[&str]>::len(&[$($(stringify!($semaphore),)*)? $($(stringify!($mutex),)*)?]);
            static LOCKS: [LockEntry; LOCK_COUNT] = [
                $($(LockEntry::semaphore(stringify!($semaphore), &$semaphore, $semaphore::USERS),)*)?
                $($(LockEntry::mutex(stringify!($mutex), &$mutex),)*)?
            ];

            static TABLE: Table = Table::new(&LEONID_CONFIG, LEONID_TASKS, &LOCKS, HANDLERS);

            $crate::raw::check_tasks(&LEONID_CONFIG, LEONID_TASKS);
            $crate::raw::check_handlers(LEONID_TASKS, HANDLERS);

            $crate::entry! {
                config = &LEONID_CONFIG;
                memory = $crate::raw::memory_needed(&LEONID_CONFIG, LEONID_TASKS, LOCK_COUNT);
                boot = leonid_boot;
            }

            #[inline(always)]
            fn leonid_boot(arena: $crate::raw::Arena) -> ! {
                $crate::raw::start(TABLE, arena)
            }
        };
    };
}

/// A mailbox, with statics of its own for its messages.
#[doc(hidden)]
#[macro_export]
macro_rules! mailbox {
    ($name:ident, $capacity:expr) => {{
        static SLOTS: $crate::raw::Slots<{ $capacity }> = $crate::raw::Slots::new();
        SLOTS.mailbox()
    }};
    ($name:ident, $capacity:expr, $message:ty) => {{
        assert!(
            $capacity != 0,
            concat!(
                "mailbox `",
                stringify!($name),
                "` has no room for a message: give it a capacity of 1 or more, or leave out `of`"
            )
        );
        static LEONID_POOL: $crate::Pool<::core::mem::MaybeUninit<$message>> = $crate::pool!(
            $capacity,
            ::core::mem::MaybeUninit<$message>,
            ::core::mem::MaybeUninit::uninit()
        );
        let words = $crate::mailbox!($name, $capacity);
        // SAFETY: the slots and the pool are this mailbox's alone, and have the same count.
        unsafe { words.with_pool(&LEONID_POOL) }
    }};
}

/// A pool, with a static of its own for its buffers.
#[doc(hidden)]
#[macro_export]
macro_rules! pool {
    ($count:expr, $buffer:ty, $blank:expr) => {{
        static LEONID_ROOM: $crate::raw::Room<$buffer, { $count }> =
            $crate::raw::Room::new([const { $blank }; $count]);
        // SAFETY: nothing else can name the room.
        unsafe { LEONID_ROOM.pool() }
    }};
}

/// A function that takes a `Context<$who>`, for a row of the table.
#[doc(hidden)]
#[macro_export]
macro_rules! in_table {
    ($function:path, $who:ty) => {{
        let function = $function;
        let _call =
            |context: &mut $crate::Context<$who>| -> () { function($crate::raw::thin(context)) };
        // SAFETY: the closure above would not compile if the function had another signature.
        unsafe { $crate::raw::in_table(function as *const ()) }
    }};
}

/// Warns of a zero that switches a task's start off. It is no error, since another task may start
/// it. A deprecation is the only warning that a macro can word.
#[doc(hidden)]
#[macro_export]
macro_rules! warn_of_zeros {
    ($task:ident, $spec:expr) => {
        $crate::warn_of_zeros!(
            $task, $spec.has_period_0(),
            "has `period(0)`, so no tick ever starts it: give it a period of 1 or more, or use `.autostart()`"
        );
        $crate::warn_of_zeros!(
            $task, $spec.has_line_0(),
            "has `on_interrupt(0)`, so no interrupt ever starts it: use a line from 1 to 14, or 16 to 31"
        );
    };
    ($task:ident, $is_wrong:expr, $text:literal) => {
        const _: () = {
            struct LeonidTable<const IS_WRONG: bool>;

            impl LeonidTable<false> {
                const ROW: () = ();
            }

            impl LeonidTable<true> {
                #[deprecated = concat!("task `", stringify!($task), "` ", $text)]
                const ROW: () = ();
            }

            LeonidTable::<{ $is_wrong }>::ROW
        };
    };
}

/// The entry point of a program that computes its table at boot, instead of [`system!`].
///
/// `boot` receives an [`Arena`](crate::raw::Arena) of `memory` bytes, and ends in
/// [`start`](crate::raw::start). `config` is a `&'static Config`, which must not change after that.
#[macro_export]
macro_rules! entry {
    (config = $config:expr; memory = $bytes:expr; boot = $boot:expr;) => {
        const _: () = {
            #[unsafe(no_mangle)]
            fn leonid_config() -> &'static $crate::Config {
                $config
            }

            #[unsafe(no_mangle)]
            fn leonid_main() -> ! {
                #[unsafe(link_section = ".noinit")]
                static MEMORY: $crate::raw::Memory<{ $bytes }> = $crate::raw::Memory::new();
                let boot: fn($crate::raw::Arena) -> ! = $boot;
                boot(MEMORY.arena())
            }
        };
    };
}

/// Prints on the console. Tasks that print at the same time mix their text, unless they share a lock.
#[macro_export]
macro_rules! print {
    ($($argument:tt)*) => {
        $crate::Console.print(format_args!($($argument)*))
    };
}

/// Prints a line on the console.
#[macro_export]
macro_rules! println {
    () => {
        $crate::Console.write(b"\n")
    };
    ($($argument:tt)*) => {{
        $crate::print!($($argument)*);
        $crate::println!()
    }};
}
