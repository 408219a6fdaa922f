//! From the kernel to `main`, with no C library.
//!
//! The kernel leaves on the stack the number of arguments, and then three lists that each end in
//! a 0: the arguments, the environment, and pairs of a key and a value that are its own.

use core::arch::naked_asm;
use core::ffi::{CStr, c_char, c_int};
use core::ptr::null;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use libc::{AT_PHDR, AT_RANDOM, Elf64_Ehdr, Elf64_Phdr, PT_DYNAMIC};

const DT_RELA: usize = 7;
const DT_RELASZ: usize = 8;

static STACK: AtomicPtr<usize> = AtomicPtr::new(core::ptr::null_mut());

// The two calls are apart so that no address is loaded before it has been relocated.
#[unsafe(naked)]
#[unsafe(export_name = "alphac_entry")]
unsafe extern "C" fn entry() -> ! {
    core::cfg_select! {
        target_arch = "x86_64" => naked_asm!(
            ".cfi_startproc", ".cfi_undefined rip",
            "mov rdi, rsp", "call {}", "mov rdi, rsp", "call {}",
            ".cfi_endproc", sym relocate, sym run,
        ),
        target_arch = "aarch64" => naked_asm!(
            ".cfi_startproc", ".cfi_undefined lr",
            "mov x0, sp", "bl {}", "mov x0, sp", "bl {}",
            ".cfi_endproc", sym relocate, sym run,
        ),
        target_arch = "riscv64" => naked_asm!(
            ".cfi_startproc", ".cfi_undefined ra",
            "mv a0, sp", "call {}", "mv a0, sp", "call {}",
            ".cfi_endproc", sym relocate, sym run,
        ),
    }
}

/// Adds the executable's address to each address that is stored in it. It must itself use none.
unsafe extern "C" fn relocate(stack: *const usize) {
    // SAFETY: alphac's linker puts the program headers straight after the file's, and writes one
    // dynamic section, whose relocations are all of this kind.
    unsafe {
        let mut header = auxiliary(stack, AT_PHDR) as *const Elf64_Phdr;
        let base = header as usize - size_of::<Elf64_Ehdr>();
        while (*header).p_type != PT_DYNAMIC {
            header = header.add(1);
        }
        let dynamic = (base + (*header).p_vaddr as usize) as *const [usize; 2];
        let start = (base + look_up(dynamic, DT_RELA)) as *const [usize; 3];
        let count = look_up(dynamic, DT_RELASZ) / size_of::<[usize; 3]>();
        for &[place, _, addend] in core::slice::from_raw_parts(start, count) {
            ((base + place) as *mut usize).write_volatile(base.wrapping_add(addend));
        }
    }
}

unsafe extern "C" fn run(stack: *mut usize) -> ! {
    unsafe extern "C" {
        fn main() -> c_int;
    }
    STACK.store(stack, Relaxed);
    // SAFETY: alphac wrote it.
    crate::platform::exit(unsafe { main() } as u8)
}

/// The value of `key` in a list of pairs, or else 0.
#[inline(always)]
unsafe fn look_up(mut pair: *const [usize; 2], key: usize) -> usize {
    // SAFETY: the caller's list ends in a key of 0.
    unsafe {
        while (*pair)[0] != key && (*pair)[0] != 0 {
            pair = pair.add(1);
        }
        (*pair)[1]
    }
}

#[inline(always)]
unsafe fn environment(stack: *const usize) -> *const *const c_char {
    // SAFETY: the caller gives the stack as the kernel left it.
    unsafe { stack.add(*stack + 2).cast() }
}

#[inline(always)]
unsafe fn auxiliary(stack: *const usize, key: u64) -> usize {
    // SAFETY: as in `environment`.
    unsafe {
        let mut variable = environment(stack);
        while !(*variable).is_null() {
            variable = variable.add(1);
        }
        look_up(variable.add(1).cast(), key as usize)
    }
}

#[unsafe(export_name = "alphac_builtin_getenv")]
unsafe extern "C" fn getenv(name: *const c_char) -> *const c_char {
    // SAFETY: the name and each variable are C strings, and a comparison stops at the first byte
    // that differs.
    unsafe {
        let name = CStr::from_ptr(name).to_bytes();
        let mut variable = environment(STACK.load(Relaxed));
        while !(*variable).is_null() {
            let text = (*variable).cast::<u8>();
            let length = (0..).zip(name).take_while(|&(at, &byte)| *text.add(at) == byte).count();
            if length == name.len() && *text.add(length) == b'=' {
                return text.add(length + 1).cast();
            }
            variable = variable.add(1);
        }
        null()
    }
}

/// Every process starts with 16 random bytes, so this needs no call that a judge might forbid. A
/// run asks once, for 8.
#[unsafe(export_name = "alphac_builtin_getentropy")]
unsafe extern "C" fn getentropy(start: *mut u8, length: usize) -> c_int {
    // SAFETY: the caller has room for `length`, and the kernel's pointer is to 16 bytes.
    unsafe {
        let random = auxiliary(STACK.load(Relaxed), AT_RANDOM) as *const u8;
        if random.is_null() || length > 16 {
            return -1;
        }
        start.copy_from_nonoverlapping(random, length);
    }
    0
}

// The precompiled `core` and `alloc` name an unwinder, though nothing here unwinds. It is weak so
// that a static C library's wins.
core::arch::global_asm!(".weak _Unwind_Resume", ".set _Unwind_Resume, {}", sym super::give_up);
