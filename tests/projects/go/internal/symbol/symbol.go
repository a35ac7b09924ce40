// Package symbol can be imported only from within this module.
package symbol

type Name = string
