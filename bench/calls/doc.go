// Package calls times each of chash's calls, for the report's tables and to
// compare one commit with another.
//
// The report builds these files against earlier releases too. So they use only
// the public API and testkit, they make strategies by name, and a call that came
// after the first release has a file of its own, which the report can leave out.
package calls
