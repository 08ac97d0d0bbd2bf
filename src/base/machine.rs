//! How much memory the machine can spare, and the cap that holds the process to it.

use std::io::Read;
use std::path::Path;

/// The bytes that this process can use without being killed or making the machine swap, if anything is known.
pub fn spare_memory() -> Option<u64> {
    let shared = [available(), control_group()].into_iter().flatten().map(|bytes| bytes / 10 * 9);
    shared.chain(resource_limit()).min()
}

/// A small file of the kernel's, in one read.
fn read(path: &Path) -> Option<String> {
    let mut buffer = [0; 2048];
    let length = std::fs::File::open(path).ok()?.read(&mut buffer).ok()?;
    Some(String::from_utf8_lossy(&buffer[..length]).into_owned())
}

fn available() -> Option<u64> {
    let text = read(Path::new("/proc/meminfo"))?;
    let kilobytes = text.split_once("MemAvailable:")?.1.split_whitespace().next()?;
    kilobytes.parse::<u64>().ok()?.checked_mul(1024)
}

fn control_group() -> Option<u64> {
    group_limit(&read(Path::new("/proc/self/cgroup"))?, Path::new("/sys/fs/cgroup"))
}

/// The least limit of the groups that `membership` lists and of those above them, for cgroup v1 and v2.
fn group_limit(membership: &str, mount: &Path) -> Option<u64> {
    let groups = || membership.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
    let (group, mount, file) = match groups().find(|(kinds, _)| kinds.split(',').any(|kind| kind == "memory")) {
        Some((_, group)) => (group, mount.join("memory"), "memory.limit_in_bytes"),
        None => (groups().find(|(kinds, _)| kinds.is_empty())?.1, mount.to_owned(), "memory.max"),
    };
    let folders = Path::new(group.trim_start_matches('/')).ancestors();
    folders.filter_map(|folder| read(&mount.join(folder).join(file))?.trim().parse().ok()).min()
}

#[cfg(unix)]
fn resource_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::Data, Resource::As].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

/// Makes allocations fail once the process holds this many bytes. An existing lower cap stays.
#[cfg(unix)]
pub fn cap_memory(bytes: u64) {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let old = getrlimit(Resource::Data);
    if old.current.is_none_or(|current| bytes < current) {
        // Where the system refuses, the engine's own count still stops the run.
        let _ = setrlimit(Resource::Data, Rlimit { current: Some(bytes), ..old });
    }
}

#[cfg(not(unix))]
fn resource_limit() -> Option<u64> {
    None
}

#[cfg(not(unix))]
pub fn cap_memory(_: u64) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_a_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("jobs/memory.max", "5000\n"),
            ("jobs/one/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "9000\n"),
            ("memory/old/memory.limit_in_bytes", "7000\n"),
        ];
        for (path, text) in files {
            let path = mount.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(group_limit("0::/jobs/one\n", mount.path()), Some(5000));
        assert_eq!(group_limit("0::/\n", mount.path()), None);
        assert_eq!(group_limit("4:cpu,memory:/old\n0::/jobs\n", mount.path()), Some(7000));
        assert_eq!(group_limit("4:memory:/outside/the/container\n", mount.path()), Some(9000));
    }
}
