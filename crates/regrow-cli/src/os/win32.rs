//! The command's only `unsafe`: the calls to Windows that no well-kept crate wraps safely.
//!
//! - Making a file with an access control list. The list must be there from the start, since a
//!   handle that someone opens before a later change keeps its rights.
//! - Waiting for a key. `crossterm_winapi` panics if the console's input ends instead.

#![expect(unsafe_code, reason = "calls to Windows that have no safe wrapper")]

use std::ffi::{OsStr, c_void};
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::ptr::null_mut;

use windows_sys::Win32::Foundation::{
    GENERIC_READ, GENERIC_WRITE, INVALID_HANDLE_VALUE, LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateDirectoryW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, GetVolumeInformationByHandleW,
};
use windows_sys::Win32::System::Console::{INPUT_RECORD, KEY_EVENT, ReadConsoleInputW};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};
use windows_sys::core::{BOOL, PWSTR};

/// The flag of a volume that stores access control lists.
const FILE_PERSISTENT_ACLS: u32 = 8;

fn check(succeeded: BOOL) -> io::Result<()> {
    match succeeded {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// `text` in UTF-16, with one zero, at its end.
fn wide(text: impl AsRef<OsStr>) -> io::Result<Vec<u16>> {
    let mut units: Vec<u16> = text.as_ref().encode_wide().collect();
    if units.contains(&0) {
        return Err(io::ErrorKind::InvalidFilename.into());
    }
    units.push(0);
    Ok(units)
}

/// Memory that Windows has allocated for a result.
struct Allocation(*mut c_void);

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: it came from a function whose result is freed so, and has no other owner.
        unsafe { LocalFree(self.0) };
    }
}

/// The identifier of this process's user, such as `S-1-5-21-…`.
fn user() -> io::Result<String> {
    let mut token = null_mut();
    // SAFETY: `token` is a place for a handle.
    check(unsafe { OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token) })?;
    // SAFETY: the handle is open, and has no other owner.
    let token = unsafe { OwnedHandle::from_raw_handle(token) };

    // Aligned room for a `TOKEN_USER` and the identifier that it points to, of at most 68 bytes.
    let mut buffer = [0u64; 16];
    let mut len = size_of_val(&buffer) as u32;
    let found = buffer.as_mut_ptr().cast::<TOKEN_USER>();
    // SAFETY: `found` is valid for `len` bytes.
    check(unsafe {
        GetTokenInformation(
            token.as_raw_handle(),
            TokenUser,
            found.cast(),
            len,
            &mut len,
        )
    })?;

    let mut text: PWSTR = null_mut();
    // SAFETY: the call above filled `buffer`, which is still there.
    check(unsafe { ConvertSidToStringSidW((*found).User.Sid, &mut text) })?;
    let _allocation = Allocation(text.cast());
    // SAFETY: the text ends in a zero, and nothing after that is read.
    let units = (0..).map(|i| unsafe { *text.add(i) });
    let units: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
    Ok(String::from_utf16_lossy(&units))
}

/// Calls `create` with a list that admits only the user, the owner and the system. The owner is
/// named because a file server may know the user by another account.
fn with_private_list<T>(
    inheritance: &str,
    create: impl FnOnce(&SECURITY_ATTRIBUTES) -> io::Result<T>,
) -> io::Result<T> {
    let entries = [&user()?, "S-1-3-4", "SY"].map(|who| format!("(A;{inheritance};FA;;;{who})"));
    let text = wide(format!("D:P{}", entries.concat()))?;
    let mut descriptor = null_mut();
    // SAFETY: `text` ends in a zero, and the size need not be asked for.
    check(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            text.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor,
            null_mut(),
        )
    })?;
    let descriptor = Allocation(descriptor);
    create(&SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.0,
        bInheritHandle: 0,
    })
}

/// A new file, open for reading and writing. It fails if the name is taken.
pub(crate) fn create_private_file(path: &Path) -> io::Result<File> {
    let path = wide(path)?;
    with_private_list("", |attributes| {
        // SAFETY: `path` ends in a zero, and `attributes` is valid throughout the call.
        let handle = unsafe {
            CreateFileW(
                path.as_ptr(),
                GENERIC_READ | GENERIC_WRITE,
                FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                attributes,
                CREATE_NEW,
                FILE_ATTRIBUTE_NORMAL,
                null_mut(),
            )
        };
        if handle == INVALID_HANDLE_VALUE {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the handle is open, and has no other owner.
        Ok(unsafe { File::from_raw_handle(handle) })
    })
}

pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    let path = wide(path)?;
    // "OICI" hands the list down to the files and folders within.
    with_private_list("OICI", |attributes| {
        // SAFETY: as in `create_private_file`.
        check(unsafe { CreateDirectoryW(path.as_ptr(), attributes) })
    })
}

/// Whether the volume of `file` stores access control lists.
pub(crate) fn keeps_lists(file: &File) -> io::Result<bool> {
    let mut flags = 0;
    // SAFETY: the handle is open, and each result but `flags` is declined.
    check(unsafe {
        GetVolumeInformationByHandleW(
            file.as_raw_handle(),
            null_mut(),
            0,
            null_mut(),
            null_mut(),
            &mut flags,
            null_mut(),
            0,
        )
    })?;
    Ok(flags & FILE_PERSISTENT_ACLS != 0)
}

/// Waits for a typed UTF-16 unit, and how many times it counts. `None` means that no more will come.
pub(crate) fn next_key(keyboard: &File) -> io::Result<Option<(u16, u16)>> {
    /// A character that is not on the keyboard may come with the release of this key.
    const ALT: u16 = 0x12;
    loop {
        let mut record = INPUT_RECORD::default();
        let mut count = 0;
        // SAFETY: the handle is open, and there is room for one record.
        check(unsafe { ReadConsoleInputW(keyboard.as_raw_handle(), &mut record, 1, &mut count) })?;
        if count == 0 {
            return Ok(None);
        }
        if u32::from(record.EventType) == KEY_EVENT {
            // SAFETY: the event's type says that this is the union's field.
            let key = unsafe { record.Event.KeyEvent };
            // SAFETY: the wide function fills this field.
            let unit = unsafe { key.uChar.UnicodeChar };
            if unit != 0 && (key.bKeyDown != 0 || key.wVirtualKeyCode == ALT) {
                return Ok(Some((unit, key.wRepeatCount.max(1))));
            }
        }
    }
}
