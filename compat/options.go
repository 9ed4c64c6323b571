package compat

import (
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
)

// A Mode is one of a client's ways of placing keys. Each profile says which it
// has. The zero value is the client's default.
type Mode string

// The modes, under the names that the clients give them.
const (
	ModeModulo       Mode = "Modulo" // also called array, modula and standard
	ModeConsistent   Mode = "Consistent"
	ModeKetama       Mode = "Ketama"
	ModeElection     Mode = "Election"
	ModeLibmemcached Mode = "Libmemcached"
	ModePHP          Mode = "PHP"
	ModeJump         Mode = "Jump"
	ModeMaglev       Mode = "Maglev"
)

// A Hash is a hash function under the name that a client gives it. Functions of
// one name differ between clients, and each profile uses its client's. The zero
// value is the client's default.
type Hash string

// The hash functions. Each profile says which it has.
const (
	HashCRC32      Hash = "CRC32"  // cut to 15 bits, except in PHPMemcache, HAProxy and Mcrouter
	HashCRC32a     Hash = "CRC32a" // twemproxy's name for all 32 bits
	HashFNV32      Hash = "FNV32"  // FNV-1
	HashFNV32a     Hash = "FNV32a" // FNV-1a
	HashFNV64      Hash = "FNV64"  // the low half of the 64-bit FNV-1
	HashFNV64a     Hash = "FNV64a" // the low half of the 64-bit FNV-1a
	HashMD5        Hash = "MD5"    // KETAMA_HASH in Java
	HashMurmur     Hash = "Murmur"
	HashOneAtATime Hash = "OneAtATime" // HASH_DEFAULT in libmemcached
	HashNative     Hash = "Native"     // Java's String.hashCode
	HashElection   Hash = "Election"   // as HashMD5, but a digest gives only one point
	HashELF        Hash = "ELF"
	HashLua        Hash = "Lua"
	HashMySQL      Hash = "MySQL"
	HashRS         Hash = "RS"
	HashCRC16      Hash = "CRC16"
	HashHsieh      Hash = "Hsieh"
	HashJenkins    Hash = "Jenkins"
	HashSDBM       Hash = "SDBM"
	HashDJB2       Hash = "DJB2"
	HashWT6        Hash = "WT6"
	HashSHA1       Hash = "SHA1"
	HashSHA256     Hash = "SHA256"
	HashSHA384     Hash = "SHA384"
	HashSHA512     Hash = "SHA512"
	HashXXH64      Hash = "XXH64"
	HashXXH3       Hash = "XXH3"

	HashCh3         Hash = "Ch3" // mcrouter's furc hash
	HashWeightedCh3 Hash = "WeightedCh3"
	HashOldCompat   Hash = "OldCompat" // OLD_COMPAT_HASH in Whalin's client
)

type (
	options  = profile.Options[Mode, Hash]
	hasher   = profile.Hasher[uint32]
	settings = setting.Set
	family   = profile.Family
	axes     = []profile.Axis
)

// crc15Values is how many values [profile.CRC15] has.
const crc15Values = 1 << 15

// digests are the hashes that give a ring several points at once.
var digests = map[Hash]profile.Digest{
	HashMD5:    profile.MD5Digest,
	HashSHA1:   profile.SHA1,
	HashSHA256: profile.SHA256,
	HashSHA384: profile.SHA384,
	HashSHA512: profile.SHA512,
}

// javaHashers are the hashes as the Java clients have them.
var javaHashers = map[Hash]hasher{
	HashMD5:        profile.MD5,
	HashElection:   profile.MD5,
	HashSHA384:     profile.SHA384.Hasher,
	HashCRC32:      profile.CRC15,
	HashNative:     {Sum: hashes.JavaNative},
	HashOneAtATime: {Sum: hashes.OneAtATime[uint8]},
	HashELF:        {Sum: hashes.JavaELF},
	HashLua:        {Sum: hashes.JavaLua},
	HashMySQL:      {Sum: hashes.JavaMySQL},
	HashRS:         {Sum: hashes.JavaRS},
	HashFNV32:      {Sum: func(key string) uint32 { return hashes.JavaFNV1(hashes.Basis32, hashes.Prime32, key) }},
	HashFNV32a:     {Sum: func(key string) uint32 { return hashes.JavaFNV1a(hashes.Basis32, hashes.Prime32, key) }},
	HashFNV64:      {Sum: func(key string) uint32 { return hashes.JavaFNV1(hashes.Basis64, hashes.Prime64, key) }},
	HashFNV64a:     {Sum: func(key string) uint32 { return hashes.JavaFNV1a(hashes.Basis64, hashes.Prime64, key) }},
}

// cHasher returns a hash as the clients that are written in C have it.
func cHasher(h Hash, unsignedChar bool) hasher {
	if unsignedChar {
		return cHashers[uint8]()[h]
	}
	return cHashers[int8]()[h]
}

func cHashers[C hashes.Char]() map[Hash]hasher {
	return map[Hash]hasher{
		HashMD5:        profile.MD5,
		HashCRC32:      profile.CRC15,
		HashCRC32a:     profile.CRC32,
		HashCRC16:      {Sum: hashes.CRC16},
		HashMurmur:     {Sum: hashes.Murmur2},
		HashJenkins:    {Sum: hashes.Jenkins},
		HashHsieh:      {Sum: hashes.Hsieh[C]},
		HashOneAtATime: {Sum: hashes.OneAtATime[C]},
		HashFNV32:      {Sum: func(key string) uint32 { return hashes.FNV1[C](hashes.Basis32, hashes.Prime32, key) }},
		HashFNV32a:     {Sum: func(key string) uint32 { return hashes.FNV1a[C](hashes.Basis32, hashes.Prime32, key) }},
		HashFNV64:      {Sum: func(key string) uint32 { return hashes.FNV1[C](hashes.Basis64, hashes.Prime64, key) }},
		HashFNV64a:     {Sum: func(key string) uint32 { return hashes.FNV1a[C](hashes.Basis64, hashes.Prime64, key) }},
	}
}
