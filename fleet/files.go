package fleet

import (
	"io"
	"iter"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/keyfile"
	"github.com/chash/chash/internal/input/nodefile"
)

// ReadNodes reads a list of servers in any of these forms. The file's name is only
// for errors, which give it with the line and the cause.
//
//   - One a line, as "name", "name weight", "name,weight" or twemproxy's
//     "- host:port:weight [alias]", which names the node by its alias.
//   - A connection string, such as "a:11211,b:11211".
//   - A JSON or YAML list.
//   - A spreadsheet with headings such as host, port and weight.
//
// Names are never rewritten; put one in double quotes if it holds a space or a
// comma. A weight is a whole number from 1 up, and 1 if absent. A repeated name and
// an empty list are errors, and a file of over 64 MiB is [chash.ErrTooLarge].
// docs/files.md has the details.
//
// ReadNodes keeps its doubts to itself: use [ReadNodeFile] for a file that a person wrote.
func ReadNodes(r io.Reader, file string) ([]chash.Node, error) { return ReadNodeFile(r, file, nil) }

// ReadNodeFile is [ReadNodes], but calls warn, unless that is nil, for each line that it
// leaves out or that could be meant another way. A warning starts with the file and line.
func ReadNodeFile(r io.Reader, file string, warn func(warning string)) ([]chash.Node, error) {
	list, err := nodefile.Read(r, file, orIgnore(warn))
	return list.Nodes, err
}

// ReadKeyFile yields the keys of a file in batches, as they arrive, in constant
// memory. It reuses the slice. An error ends the sequence.
//
// The file may be compressed with gzip. It holds a key on each line, of up to 1 MiB,
// or the output of memcached's "lru_crawler metadump" or "mgdump", whose keys are decoded.
// Warnings are as for [ReadNodeFile].
func ReadKeyFile(r io.Reader, file string, warn func(warning string)) iter.Seq2[[]string, error] {
	return (&keyfile.Reader{Name: file, Warn: orIgnore(warn)}).Batches(r)
}

func orIgnore(warn func(string)) func(string) {
	if warn == nil {
		return func(string) {}
	}
	return warn
}
