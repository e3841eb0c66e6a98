//! C tasks in a system whose table is in Rust.

/// Shows tasks and objects of the `system!` in the same module to C, under their own names.
/// Every section is optional; the order is fixed.
///
/// ```text
/// leonid_c::share! {
///     tasks { Heater }                 // extern const leonid_task_id Heater;
///     semaphores { TEMPERATURE }       // extern leonid_semaphore TEMPERATURE;
///     mutexes { LOG }                  // extern leonid_mutex LOG;
///     mailboxes { SAMPLES }            // extern leonid_mailbox SAMPLES;
///     pools { FRAMES }                 // extern leonid_pool FRAMES;
///     counting_semaphores { SLOTS }    // extern leonid_counting_semaphore SLOTS;
/// }
/// ```
#[macro_export]
macro_rules! share {
    (
        $(tasks { $($task:ident),* $(,)? })?
        $(semaphores { $($semaphore:ident),* $(,)? })?
        $(mutexes { $($mutex:ident),* $(,)? })?
        $(mailboxes { $($mailbox:ident),* $(,)? })?
        $(pools { $($pool:ident),* $(,)? })?
        $(counting_semaphores { $($counting:ident),* $(,)? })?
    ) => {
        $($(const _: () = {
            #[unsafe(export_name = stringify!($task))]
            static LEONID_NUMBER: usize = LeonidTaskNumber::$task as usize;
        };)*)?
        $($($crate::export!($semaphore, of, {
            static LEONID_LOCK: $crate::shared::CeilingLock =
                $crate::shared::CeilingLock::new(&$semaphore, $semaphore::USERS);
            &LEONID_LOCK
        });)*)?
        $($($crate::export!($mutex, of, {
            static LEONID_LOCK: $crate::shared::PlainLock = $crate::shared::PlainLock::new(&$mutex);
            &LEONID_LOCK
        });)*)?
        $($($crate::export!($mailbox, of_mailbox, &$mailbox);)*)?
        $($($crate::export!($pool, of_pool, &$pool);)*)?
        $($($crate::export!($counting, of, &$counting);)*)?
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! export {
    ($name:ident, $of:ident, $kernel:expr) => {
        const _: () = {
            #[unsafe(export_name = stringify!($name))]
            static LEONID_OBJECT: $crate::shared::Object = $crate::shared::Object::$of($kernel);
        };
    };
}
