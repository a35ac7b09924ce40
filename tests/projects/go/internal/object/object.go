package object

type Object interface{}
