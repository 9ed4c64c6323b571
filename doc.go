package chash
