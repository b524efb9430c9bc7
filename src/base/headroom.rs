//! Checks that there is memory enough to start a thread.
//!
//! Starting a thread fails cleanly if its stack does not fit. But the thread then allocates its thread-local data, and
//! glibc aborts the process if that fails. This happens under a limit on the address space, as from `ulimit -v`.

/// Helpers get Rust's usual stack whatever the environment asks for, so that the room they need is known.
pub(super) const STACK: usize = 2 << 20;

/// Beside its stack a thread needs a few kilobytes, but the allocator may ask the system for a megabyte to serve those.
const MARGIN: usize = 2 << 20;

/// A thread that is already at work may take memory while another starts. This margin leaves enough for both.
const MARGIN_BESIDE_WORK: usize = 1 << 30;

/// Tells whether one more thread fits under the limit. `is_beside_work` is true if the job has others running.
pub(super) fn fits_a_thread(is_beside_work: bool) -> bool {
    let margin = if is_beside_work { MARGIN_BESIDE_WORK } else { MARGIN };
    system::can_map(STACK + margin)
}

pub(super) use self::system::is_limited;

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod system {
    /// Tells whether this process has a limit on its memory.
    pub fn is_limited() -> bool {
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the call writes only to `limit`. If the call fails, `limit` stays infinite.
            unsafe { libc::getrlimit(resource, &mut limit) };
            limit.rlim_cur != libc::RLIM_INFINITY
        })
    }

    /// Tells whether the system would grant `bytes` more. The allocator is not asked, since it might answer from
    /// memory that it already holds, which a stack cannot use.
    pub fn can_map(bytes: usize) -> bool {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: the mapping is a new one, which is never touched.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
        if start == libc::MAP_FAILED {
            return false;
        }
        // SAFETY: `start` and `bytes` describe exactly the mapping that was just made.
        unsafe { libc::munmap(start, bytes) };
        true
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub fn is_limited() -> bool {
        false
    }

    pub fn can_map(_bytes: usize) -> bool {
        true
    }
}
