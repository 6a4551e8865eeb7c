// Package rows is the work that is measured, in a file for each library package. The grid, the machine's limits
// and the rows about scale have their own, as do the helpers that several share.
package rows
