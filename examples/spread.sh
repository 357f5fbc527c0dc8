#!/usr/bin/env bash
# Spreads a folder of scripts over workers with GNU parallel. Run it again to resume; see docs/guide/parallel.md.
set -euo pipefail
[ $# -ge 3 ] || { echo "usage: $0 FOLDER WORKERS RESULTS [BOUGH'S FLAGS]" >&2; exit 2; }
mkdir -p "$3"
folder=$1 workers=$(realpath "$2") results=$(realpath "$3")
records=$results/results.jsonl
shift 3
cd "$folder"

# Lists the files that a batch would run and that have no record. The job log would not do: it counts a job that lost
# its worker as finished.
list_pending() {
    find . -mindepth 1 -name '.*' -prune -o -print0 | LC_ALL=C sort -z |
        perl -MEncode -MJSON::PP -e '
            my ($path, $folder) = @ARGV;
            open my $records, "<", $path or die "$path: $!\n";
            my %done = map { decode_json($_)->{file} => 1 } <$records>;
            $/ = "\0";
            chomp(my @found = <STDIN>);
            my @scripts = grep { /\.(smt2|rada)(\.zst)*(\.gz)*\z/i && !-d } @found;
            @scripts or warn("$folder: has no .smt2 or .rada file\n"), exit 1;
            print "$_\0" for grep { !$done{decode("UTF-8", $_)} } @scripts' "$records" "$folder" > "$results/pending"
}

# Passes on the whole records. Anything else, such as a login's greeting or the last words of a lost worker, goes to
# standard error.
keep_records() {
    perl -MJSON::PP -ne 'BEGIN { $| = 1 } print { eval { decode_json($_)->{file} } ? STDOUT : STDERR } $_'
}

# An interruption can leave half a record at the end.
touch "$records"
[ -z "$(tail -c 1 "$records")" ] || truncate --size "-$(tail -n 1 "$records" | wc -c)" "$records"

# Each job starts in a new folder. A remote one has been sent its file there, and a local one has not. A file that did
# not arrive gets no record and is tried again, unless it is a broken link, for which Bough records an error.
# shellcheck disable=SC2016 # This is Perl, for GNU parallel.
if_missing='{= $_ = -e $_ ? "exit" : "true" =}'
job="[ -e {} ] || cd $(printf %q "$PWD") || $if_missing; $(printf '%q ' bough --json "$@") {}"
status=0
list_pending
# With -L, rsync sends what a link points to.
parallel --null --no-run-if-empty --arg-file "$results/pending" --joblog "+$results/joblog" \
    --sshloginfile "$workers" --workdir ... --transferfile {} --rsync-opts -rLDzR \
    --cleanup "$job" | keep_records >> "$records" || status=$?

list_pending
if [ -s "$results/pending" ]; then
    echo "$0: files without a record: $(tr -cd '\0' < "$results/pending" | wc -c). Run it again to retry them." >&2
    exit 1
fi
exit "$status"
