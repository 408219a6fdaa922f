//! Leaving compiled code at once when the run stops, as C's `setjmp` and `longjmp` do.
//!
//! So no call to the runtime is followed by a test, which would be most of a program's branches.
//! C's own pair will not do: Rust cannot call `setjmp`, and Windows's `longjmp` needs unwind
//! tables.

use super::Region;
use crate::Context;
use crate::exact::Int;

/// Where a call of a region returns to: the address, the stack pointer, and the two registers that
/// Rust does not let assembly change. It is told that all the others are lost.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Landing([u64; 4]);

/// Calls `region`, and returns what that does, or what is given to [`leave`] meanwhile.
///
/// # Safety
///
/// The arguments must be right for the region.
pub(crate) unsafe fn enter(
    region: Region,
    context: &mut Context,
    frame: *mut Int,
    block: u64,
) -> u64 {
    let context = &raw mut *context;
    let next;
    // SAFETY: the caller vouches for the call. Both ways to the label leave the stack pointer and
    // the reserved registers as they were.
    unsafe {
        let landing = &raw mut (*context).landing;
        core::cfg_select! {
            target_arch = "x86_64" => core::arch::asm!(
                "lea rax, [rip + 2f]",
                "mov [rcx], rax", "mov [rcx + 8], rsp", "mov [rcx + 16], rbx", "mov [rcx + 24], rbp",
                "call r8",
                "2:",
                in("rdi") context, in("rsi") frame, in("rdx") block, in("rcx") landing,
                in("r8") region, out("rax") next,
                out("r12") _, out("r13") _, out("r14") _, out("r15") _, clobber_abi("sysv64"),
            ),
            target_arch = "aarch64" => core::arch::asm!(
                "adr x9, 2f", "mov x10, sp",
                "stp x9, x10, [x3]", "stp x19, x29, [x3, 16]",
                "blr x4",
                "2:",
                inout("x0") context => next, in("x1") frame, in("x2") block, in("x3") landing,
                in("x4") region,
                out("x20") _, out("x21") _, out("x22") _, out("x23") _, out("x24") _, out("x25") _,
                out("x26") _, out("x27") _, out("x28") _, clobber_abi("C"),
            ),
            target_arch = "riscv64" => core::arch::asm!(
                "lla t0, 2f",
                "sd t0, 0(a3)", "sd sp, 8(a3)", "sd s0, 16(a3)", "sd s1, 24(a3)",
                "jalr a4",
                "2:",
                inout("a0") context => next, in("a1") frame, in("a2") block, in("a3") landing,
                in("a4") region,
                out("s2") _, out("s3") _, out("s4") _, out("s5") _, out("s6") _, out("s7") _,
                out("s8") _, out("s9") _, out("s10") _, out("s11") _,
                out("fs0") _, out("fs1") _, out("fs2") _, out("fs3") _, out("fs4") _, out("fs5") _,
                out("fs6") _, out("fs7") _, out("fs8") _, out("fs9") _, out("fs10") _,
                out("fs11") _, clobber_abi("C"),
            ),
            // alphac makes no code for any other machine.
            _ => (_, next) = (landing, region(context, frame, block)),
        }
    }
    next
}

/// Has the call of [`enter`] that is under way return `next`.
///
/// # Safety
///
/// There must be such a call for this context, and no frame since may have anything to drop.
pub(crate) unsafe fn leave(context: &Context, next: u64) -> ! {
    let landing = &raw const context.landing;
    // SAFETY: the landing is that of a frame which is still on this stack.
    unsafe {
        core::cfg_select! {
            target_arch = "x86_64" => core::arch::asm!(
                "mov rsp, [rcx + 8]", "mov rbx, [rcx + 16]", "mov rbp, [rcx + 24]",
                "jmp [rcx]",
                in("rcx") landing, in("rax") next, options(noreturn),
            ),
            target_arch = "aarch64" => core::arch::asm!(
                "ldp x30, x10, [x3]", "ldp x19, x29, [x3, 16]", "mov sp, x10",
                "ret",
                in("x3") landing, in("x0") next, options(noreturn),
            ),
            target_arch = "riscv64" => core::arch::asm!(
                "ld ra, 0(a3)", "ld sp, 8(a3)", "ld s0, 16(a3)", "ld s1, 24(a3)",
                "ret",
                in("a3") landing, in("a0") next, options(noreturn),
            ),
            _ => {
                let _ = (landing, next);
                core::hint::unreachable_unchecked()
            }
        }
    }
}
