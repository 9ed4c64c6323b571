package md5batch

import (
	"os"
	"slices"
	"syscall"
	"testing"

	"github.com/chash/chash/internal/core/mem"
)

// A read outside these keys would fault.
func TestKeysBesideUnmappedPages(t *testing.T) {
	size := os.Getpagesize()
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(pages) })
	page := pages[size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	copy(page, noise(size))
	for length := range 200 {
		check(t, slices.Repeat([]string{mem.String(page[size-length:]), mem.String(page[:length])}, 20))
	}
}
