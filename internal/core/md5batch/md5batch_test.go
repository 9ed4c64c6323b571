package md5batch

import (
	"crypto/md5"
	"encoding/binary"
	"math/rand/v2"
	"testing"
)

type kernel struct {
	name   string
	sumAll func(dst []Digest, keys []string)
}

// check hashes the keys in every way that this build and CPU have.
func check(t *testing.T, keys []string) {
	t.Helper()
	for _, k := range append(narrowerKernels(), kernel{"Go", sumAllGo}, kernel{"chosen", SumAll}) {
		got := make([]Digest, len(keys))
		k.sumAll(got, keys)
		for i, key := range keys {
			bytes, _ := binary.Append(nil, binary.LittleEndian, got[i])
			if [md5.Size]byte(bytes) != md5.Sum([]byte(key)) {
				t.Fatalf("%s: key %d of %d, of %d bytes, has the wrong digest", k.name, i, len(keys), len(key))
			}
		}
	}
	for _, key := range keys {
		if sum := md5.Sum([]byte(key)); Word(key) != binary.LittleEndian.Uint32(sum[:]) {
			t.Fatalf("a key of %d bytes has the wrong first word", len(key))
		}
	}
}

func noise(n int) string {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return string(data)
}

func TestKernelsAtEveryLength(t *testing.T) {
	text := noise(5000)
	for length := 0; length < 4200; length += 1 + length/320*7 {
		keys := make([]string, 35)
		for i := range keys {
			keys[i] = text[i:][:length]
		}
		check(t, keys)
	}
}

func TestEveryBatchSize(t *testing.T) {
	text, random := noise(6000), rand.New(rand.NewPCG(1, 1))
	for size := range 3 * Size {
		keys := make([]string, size)
		for i := range keys {
			keys[i] = text[i:][:random.IntN([]int{30, 130, 300, 5000}[size%4])]
		}
		check(t, keys[:min(size, Size)])
		words := AppendWords([]int{-1}, keys)
		for i, key := range keys {
			if len(words) != size+1 || words[i+1] != int(Word(key)) {
				t.Fatalf("AppendWords of %d keys is wrong at %d", size, i)
			}
		}
	}
}

func FuzzSumAll(f *testing.F) {
	f.Add(noise(400), []byte{0, 0, 0, 0, 55, 55, 55, 55, 56, 56, 63, 64, 119, 120, 255})
	f.Add("", make([]byte, Size))
	f.Fuzz(func(t *testing.T, text string, lengths []byte) {
		keys := make([]string, min(len(lengths), Size))
		for i := range keys {
			rest := text[min(i, len(text)):]
			keys[i] = rest[:min(int(lengths[i]), len(rest))]
		}
		check(t, keys)
	})
}
