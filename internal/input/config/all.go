package config

import "io"

// Read builds every pool of a file. [ReadPool] costs less.
func Read(r io.Reader, file string) (pools []*Pool, err error) {
	outlines, err := readOutlines(r, file)
	for _, o := range outlines {
		p, err := build(o, file)
		if err != nil {
			p = &Pool{Name: o.name, Err: err}
		}
		pools = append(pools, p)
	}
	return pools, err
}
