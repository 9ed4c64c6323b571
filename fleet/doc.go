// Package fleet answers the questions to ask before changing a fleet of servers:
//
//   - How even is the placement? See [Measure], and [Compare] for several strategies.
//   - What will a change move? See [PlanChange], and [Moves] for the keys themselves.
//     For a store with several copies of each key, see [PlanCopies] and [CopyMoves].
//   - Which dialect do the existing clients use? See [Detect].
//
// Keys are read once, in constant memory, from a sequence of your own, [Sample],
// [ReadKeyFile] or [ScanMemcached]. [ReadNodeFile] reads a list of servers, and
// [NewStrategy] makes a strategy from its name. The command chash offers all of
// this in the shell.
package fleet
