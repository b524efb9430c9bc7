//! Allocates memory, and fails with an error where `Vec`'s own methods would abort.
//!
//! The hints to the hardware are here too: huge pages, prefetching, and reading indices in groups.

use std::sync::atomic::AtomicU32;

use bytemuck::Zeroable;

use crate::base::error::{Error, Result};

/// A tight loop fetches memory this number of turns ahead, which is about the time that a cache line takes to arrive.
pub(crate) const AHEAD: usize = 32;

pub(crate) fn zeroed<T: Zeroable>(length: usize) -> Result<Vec<T>> {
    let vector = bytemuck::try_zeroed_vec(length).map_err(|()| Error::OutOfMemory)?;
    ask_for_huge_pages(&vector);
    Ok(vector)
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory)?;
    ask_for_huge_pages(&vector);
    Ok(vector)
}

pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    vector.try_reserve(more).map_err(|_| Error::OutOfMemory)
}

/// Returns the first `length` items of `scratch`. If `scratch` is too short, a zeroed vector replaces it first.
pub(crate) fn grown<T: Zeroable>(scratch: &mut Vec<T>, length: usize) -> Result<&mut [T]> {
    if scratch.len() < length {
        *scratch = zeroed(length)?;
    }
    Ok(&mut scratch[..length])
}

pub(crate) fn push<T>(vector: &mut Vec<T>, item: T) -> Result<()> {
    reserve(vector, 1)?;
    vector.push(item);
    Ok(())
}

#[cfg(feature = "words")]
#[inline]
pub(crate) fn push_char(string: &mut String, character: char) -> Result<()> {
    string.try_reserve(character.len_utf8()).map_err(|_| Error::OutOfMemory)?;
    string.push(character);
    Ok(())
}

pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let promised = items.size_hint().0;
    let mut vector = with_capacity(promised)?;
    // `extend` is fast, but would abort if it had to grow the vector. So it only fills the room that is there.
    vector.extend(items.by_ref().take(promised));
    items.try_for_each(|item| push(&mut vector, item))?;
    Ok(vector)
}

pub(crate) fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut vector = with_capacity(items.len())?;
    vector.extend_from_slice(items);
    Ok(vector)
}

pub(crate) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    collect(std::iter::repeat_n(item, length))
}

/// Asks for huge pages, since with small ones faults and TLB misses cost a long job more than its arithmetic.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages<T>(vector: &Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = vector.capacity() * size_of::<T>();
    if bytes < HUGE_PAGE {
        return;
    }
    let start = vector.as_ptr().cast::<u8>();
    // Only whole, aligned pages within the allocation can be huge.
    let skip = start.align_offset(HUGE_PAGE);
    let whole_pages = (bytes - skip) / HUGE_PAGE;
    let length = whole_pages * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within the allocation, and this advice changes no contents. A refusal is harmless.
        unsafe { libc::madvise(start.add(skip).cast_mut().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &[T]) {}

/// Keeps glibc from returning memory to the system after each call, which would stall every thread of the process.
///
/// glibc keeps twice as much memory as the largest block that has been freed. So this function allocates a large block
/// and frees it untouched. Any program has the same effect once it drops an array of that size.
#[cfg(feature = "python")]
pub(crate) fn let_the_allocator_keep_some() {
    const FREED_BYTES: usize = 8 << 20;
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(FREED_BYTES).is_ok() {
        // The optimiser would remove an allocation that nothing uses.
        std::hint::black_box(&mut block);
    }
}

/// Lets threads write to different places of one slice. Relaxed loads and stores cost what plain ones do.
#[allow(unsafe_code)]
pub(crate) fn shared(values: &mut [u32]) -> &[AtomicU32] {
    const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
    // SAFETY: the two types have the same size, alignment and valid bits, and the borrow is exclusive.
    unsafe { &*(std::ptr::from_mut(values) as *const [AtomicU32]) }
}

/// Asks for an address to be brought into the cache. An invalid address does no harm.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction, and it never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every AArch64 CPU has this instruction, and it never faults.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

/// Prefetches `table[index]`. A loop passes `None` once it looks ahead beyond its last index.
#[inline(always)]
pub(crate) fn prefetch_entry<T>(table: &[T], index: Option<&u32>) {
    if let Some(&index) = index {
        prefetch(table.as_ptr().wrapping_add(index as usize));
    }
}

/// A loop reads this number of indices together, before it uses any of them.
///
/// A CPU may hold a load back until the addresses of all earlier stores are known. In a loop that reads an index and
/// stores to its entry, each turn would then wait for the one before.
pub(crate) const GROUP: usize = 8;

/// Visits each item with its index, reading them a [`GROUP`] at a time.
#[inline(always)]
pub(crate) fn for_each_grouped<T: Copy>(items: &[T], mut visit: impl FnMut(usize, T)) {
    let (groups, rest) = items.as_chunks::<GROUP>();
    // An iterator's `for_each` may not be inlined, and would then lose the kernel's instructions. So these are loops.
    for (group, &items) in groups.iter().enumerate() {
        for (index, &item) in items.iter().enumerate() {
            visit(GROUP * group + index, item);
        }
    }
    for (index, &item) in rest.iter().enumerate() {
        visit(GROUP * groups.len() + index, item);
    }
}
