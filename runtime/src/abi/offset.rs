//! Where the fields that compiled code uses lie in a [`Context`](crate::Context) of the target.
//!
//! They are the same on every 64-bit machine, and each build for one checks them. They are written
//! out because alphac itself may run on a machine with narrower pointers.

macro_rules! offsets {
    ($($(#[$doc:meta])* $name:ident = $offset:literal, $($field:ident).+;)*) => {$(
        $(#[$doc])*
        pub const $name: usize = $offset;
        #[cfg(target_pointer_width = "64")]
        const _: () = assert!($name == core::mem::offset_of!(crate::Context, $($field).+));
    )*};
}

offsets! {
    /// The next unread byte.
    INPUT_NEXT = 0, streams.input.next;
    /// The end of the unread bytes.
    INPUT_END = 8, streams.input.end;
    /// Where the next byte is written.
    OUTPUT_NEXT = 24, streams.output.next;
    /// The end of the room for output.
    OUTPUT_END = 32, streams.output.end;
    /// The first cell of the queue or tape.
    CELLS_HEAD = 72, cells.head;
    /// Just past its last cell.
    CELLS_TAIL = 80, cells.tail;
    /// The end of the room for the queue.
    CELLS_END = 88, cells.end;
    /// The jumps that are left.
    FUEL = 128, fuel;
    /// The function and the arguments of a call that preserves all registers.
    CALL = 136, mailbox.call;
    /// The registers in which such a call returned its result.
    RESULT = 200, mailbox.result;
    /// The program's exit status.
    EXIT_STATUS = 224, mailbox.exit_status;
    /// The list of the integers that the caller has in registers.
    SPILLED = 232, mailbox.spilled;
    /// The first integer that is too large to be small.
    SMALL_LIMIT = 240, mailbox.small_range;
    /// The last value popped from the queue.
    POPPED = 256, popped;
    /// The last value pushed on the queue.
    PUSHED = 264, pushed;
}

/// How many small integers there are.
pub const SMALL_COUNT: usize = SMALL_LIMIT + size_of::<i64>();
