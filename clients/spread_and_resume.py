"""Interrupts and resumes examples/spread.sh, over an sshd of its own on loopback: spread_and_resume.py BOUGH."""

import gzip
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RECIPE = Path(__file__).resolve().parent.parent / "examples" / "spread.sh"
COMMAND = [str(RECIPE), "scripts", "workers", "results", "--timeout", "10"]
FILES = 12
WORKERS = ("first", "second")
PATIENCE = 120
# Runs what ssh asked for in the worker's own home, so that the user's is not touched.
LOGIN = """#!/bin/sh
export HOME="{root}/$1" PATH="{root}/bin:{path}" WORKER="$1"
mkdir -p "$HOME" && cd "$HOME" && exec sh -c "$SSH_ORIGINAL_COMMAND"
"""
# Wraps the solver. Files 8 and 9 wait while `hold` exists, and print half a record while `lose` does. A worker can
# see the original folder here, as a real one could not, so it gives up on a file that it was not sent.
SOLVER = """#!/bin/sh
for file; do :; done
if [ -n "$WORKER" ] && [ -e "$file" ]; then
    case "$(realpath "$file")" in "$HOME"/*) touch "$HOME/used" ;; *) exit 1 ;; esac
fi
case "$file" in *[89].smt2)
    while [ -e "{root}/hold" ]; do sleep 0.05; done
    [ -e "{root}/lose" ] && echo '{{"checks":[{{"ans' && exit 0
esac
exec "{bough}" "$@"
"""
SERVER = """ListenAddress 127.0.0.1:{port}
HostKey {root}/ssh/host
AuthorizedKeysFile {root}/ssh/authorized
AuthenticationMethods publickey
DisableForwarding yes
PermitUserRC no
PidFile none
StrictModes no
"""
CLIENT = """HostName 127.0.0.1
Port {port}
IdentityFile {root}/ssh/%n
IdentitiesOnly yes
IdentityAgent none
UserKnownHostsFile {root}/ssh/known
BatchMode yes
"""
# A record in the form that Bough 0.1.0 stores. Its file is not to be solved again.
STORED = {
    "checks": [{"answer": "sat", "reason": None, "status": None}],
    "file": "./sub földer/0.smt2",
    "outcome": "solved",
    "replies": "sat\n",
    "seconds": 0.004,
}


def expect(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"spread.sh: expected {what}")


def raw_zstd(text: bytes) -> bytes:
    """A frame of one block that is not compressed."""
    return b"\x28\xb5\x2f\xfd\0\0" + (len(text) << 3 | 1).to_bytes(3, "little") + text


def write_scripts(root: Path) -> None:
    """Script N is satisfiable if N is even. The first few are saved in each way that a batch accepts."""
    folder = root / "scripts/sub földer"
    for path in (folder, folder / ".hidden", folder / "folder.smt2", root / "outside"):
        path.mkdir(parents=True)
    scripts = [f"(declare-const x Int)(assert (= (* 2 x) {n}))(check-sat)".encode() for n in range(FILES)]
    (folder / "1.smt2.gz").write_bytes(gzip.compress(scripts[1]))
    (folder / "2.rada.ZST").write_bytes(raw_zstd(scripts[2]))
    (folder / "3.SMT2").write_bytes(scripts[3])
    (folder / "4.it's $(odd); {}.smt2").write_bytes(scripts[4])
    for number, target in ((5, Path("../../outside/5.smt2")), (6, root / "outside/6.txt")):
        (folder / target).write_bytes(scripts[number])
        (folder / f"{number}.smt2").symlink_to(target)
    for number in (0, *range(7, FILES)):
        (folder / f"{number}.smt2").write_bytes(scripts[number])
    for name in (".hidden/0.smt2", ".0.smt2", "0.smt2.txt"):
        (folder / name).write_bytes(scripts[0])
    (folder / "linked folder.smt2").symlink_to(root / "outside")


def set_up(root: Path, bough: Path) -> None:
    (root / "bin").mkdir()
    for name, text in (("bough", SOLVER), ("login", LOGIN)):
        (root / "bin" / name).write_text(text.format(root=root, bough=bough, path=os.environ["PATH"]))
        (root / "bin" / name).chmod(0o755)
    write_scripts(root)
    (root / "results").mkdir()
    (root / "results/results.jsonl").write_bytes(json.dumps(STORED, ensure_ascii=False).encode() + b"\n")


def write_workers(root: Path, is_local_too: bool) -> None:
    remote = "".join(f"1/ssh -F {root}/ssh/client {worker}\n" for worker in WORKERS)
    (root / "workers").write_text(remote + ("1/:\n" if is_local_too else ""))


def new_key(path: Path) -> str:
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


@contextmanager
def sshd(root: Path) -> Iterator[None]:
    """A server that knows only keys made here, one for each worker."""
    folder = root / "ssh"
    folder.mkdir()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "known").write_text(f"[127.0.0.1]:{port} {new_key(folder / 'host')}")
    keys = [f'command="{root}/bin/login {worker}" {new_key(folder / worker)}' for worker in WORKERS]
    (folder / "authorized").write_text("".join(keys))
    (folder / "server").write_text(SERVER.format(root=root, port=port))
    (folder / "client").write_text(CLIENT.format(root=root, port=port))
    if os.geteuid() == 0:
        # As root it needs this folder, which only its service would make.
        Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)
    log = folder / "log"
    log.touch()
    server = subprocess.Popen([shutil.which("sshd") or "/usr/sbin/sshd", "-D", "-f", folder / "server", "-E", log])
    try:
        deadline = time.monotonic() + PATIENCE
        while "Server listening" not in log.read_text():
            expect(server.poll() is None and time.monotonic() < deadline, f"sshd to start: {log.read_text()}")
            time.sleep(0.01)
        yield
    finally:
        server.terminate()
        server.wait()


def environment(root: Path) -> dict[str, str]:
    """The whole environment, so that the caller's cannot change the outcome."""
    return {"PATH": f"{root}/bin:{os.environ['PATH']}", "HOME": str(root), "LC_ALL": "C"}


def interrupt(root: Path, results: Path) -> None:
    (root / "hold").touch()
    run = subprocess.Popen(COMMAND, cwd=root, env=environment(root), start_new_session=True, stderr=subprocess.DEVNULL)
    deadline = time.monotonic() + PATIENCE
    while run.poll() is None and time.monotonic() < deadline:
        if results.read_bytes().count(b"\n") >= 3:
            break
        time.sleep(0.01)
    expect(run.poll() is None, "a run to interrupt")
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    (root / "hold").unlink()
    expect(3 <= results.read_bytes().count(b"\n") < FILES, "the interruption to leave some of the work")


def resume(root: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(COMMAND, cwd=root, env=environment(root), capture_output=True, text=True, check=False)


def replies_by_file(records: bytes) -> list[tuple[str, str]]:
    return sorted((record["file"], record["replies"]) for record in map(json.loads, records.splitlines()))


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, sshd(Path(folder).resolve()):
        root, bough = Path(folder).resolve(), Path(sys.argv[1]).resolve()
        results = root / "results/results.jsonl"
        set_up(root, bough)
        write_workers(root, is_local_too=False)
        interrupt(root, results)
        with results.open("a") as torn:
            torn.write('{"checks":[{"ans')

        (root / "lose").touch()
        lossy = resume(root)
        expect(lossy.returncode == 1 and "without a record: 2." in lossy.stderr, f"two lost jobs in {lossy}")
        expect(all((root / worker / "used").exists() for worker in WORKERS), "both workers to be used")
        (root / "lose").unlink()

        (root / "scripts/broken.smt2").symlink_to("nowhere")
        broken = resume(root)
        expect(broken.returncode != 0 and "without a record" not in broken.stderr, f"an error's record in {broken}")

        write_workers(root, is_local_too=True)
        for number in range(3):
            (root / f"scripts/late-{number}.smt2").write_text("(check-sat)")
        for run in (resume(root), resume(root)):
            expect(run.returncode == 0, f"success in {run}")

        batch = subprocess.run([bough, "--json", "."], cwd=root / "scripts", capture_output=True, check=False)
        found, wanted = replies_by_file(results.read_bytes()), replies_by_file(batch.stdout)
        expect(found == wanted and len(found) == FILES + 4, f"the records of a batch, {wanted}, in {found}")
    print("spread.sh: ok")


if __name__ == "__main__":
    main()
