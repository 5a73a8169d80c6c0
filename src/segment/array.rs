//! Arrays that are built in memory, or else lie in a mapped file.

use std::borrow::Cow;
use std::fs::File;
use std::ops::Deref;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;

/// The bytes of a stored model.
#[derive(Clone)]
pub(super) enum Backing<'a> {
    BuiltIn(&'static [u8]),
    Mapped(Arc<Mmap>),
    /// These will not last, so arrays are copied out of them.
    Borrowed(&'a [u8]),
}

impl Backing<'_> {
    #[expect(unsafe_code, reason = "a mapped model starts ten times sooner")]
    pub fn map(file: &File) -> std::io::Result<Self> {
        // SAFETY: the manual asks that a file in use be replaced and not rewritten, which is what
        // this crate does. Its content needs no trust: it is seen only as `Pod` types, for which
        // all bits are valid, and every index that is read from it is checked.
        Ok(Self::Mapped(Arc::new(unsafe { Mmap::map(file) }?)))
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::BuiltIn(bytes) => bytes,
            Self::Mapped(map) => map,
            Self::Borrowed(bytes) => bytes,
        }
    }
}

/// Reads as a slice, at the same cost wherever it lies.
pub(super) struct Array<T: Clone + 'static> {
    /// Where it borrows from `map`, it lasts only as long as that, so it is never lent as `'static`.
    items: Cow<'static, [T]>,
    _map: Option<Arc<Mmap>>,
}

impl<T: Pod> Array<T> {
    /// `None` unless `range` holds a whole number of items.
    #[expect(unsafe_code, reason = "a mapped model starts ten times sooner")]
    pub fn within(backing: &Backing, range: std::ops::Range<usize>) -> Option<Self> {
        let bytes = backing.bytes().get(range.clone())?;
        if !bytes.len().is_multiple_of(size_of::<T>()) {
            return None;
        }
        let (items, map) = match (backing, bytemuck::try_cast_slice::<u8, T>(bytes)) {
            (Backing::BuiltIn(all), Ok(_)) => (bytemuck::cast_slice(&all[range]).into(), None),
            (Backing::Mapped(map), Ok(items)) => {
                // SAFETY: a mapping never moves, and this array keeps it. `items` is private, and
                // is lent only for as long as the array is.
                let items: &'static [T] = unsafe { &*std::ptr::from_ref(items) };
                (items.into(), Some(Arc::clone(map)))
            }
            _ => (bytemuck::pod_collect_to_vec(bytes).into(), None),
        };
        Some(Self { items, _map: map })
    }
}

impl<T: Clone> Array<T> {
    /// A mapped array is copied first.
    #[inline]
    pub fn to_mut(&mut self) -> &mut Vec<T> {
        self.items.to_mut()
    }
}

impl<T: Clone> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self {
            items: items.into(),
            _map: None,
        }
    }
}

impl<T: Clone> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}
