package yamlfile

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"
)

// scalarText returns a scalar as it was typed, so that the field's type decides what it is:
// a device may be named 1.10 or "no".
func scalarText(n ast.Node) (string, bool) {
	switch node := n.(type) {
	case *ast.LiteralNode:
		return node.Value.Value, true
	case *ast.StringNode:
		return node.Value, true
	case ast.ScalarNode:
		return node.GetToken().Value, true
	}
	return "", false
}

func setScalar(v reflect.Value, text string) error {
	switch {
	case v.Kind() == reflect.String:
		v.SetString(text)
		return nil
	case v.Kind() == reflect.Bool:
		return setBool(v, text)
	}
	number, err := parseNumber(text)
	if err != nil {
		return err
	}
	whole := number == math.Trunc(number) && math.Abs(number) < 1<<53
	switch {
	case v.CanFloat():
		v.SetFloat(number)
	case !whole:
		return fmt.Errorf("%s must be a whole number", text)
	case v.CanInt() && !v.OverflowInt(int64(number)):
		v.SetInt(int64(number))
	case v.CanUint() && number >= 0 && !v.OverflowUint(uint64(number)):
		v.SetUint(uint64(number))
	default:
		return fmt.Errorf("%s is out of range", text)
	}
	return nil
}

func setBool(v reflect.Value, text string) error {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		v.SetBool(true)
	case "false", "no", "off":
		v.SetBool(false)
	default:
		return fmt.Errorf("%.40q is neither true nor false", text)
	}
	return nil
}

var minusSigns = strings.NewReplacer("−", "-", "–", "-")

func parseNumber(text string) (float64, error) {
	plain := minusSigns.Replace(strings.TrimSpace(text))
	if hex, ok := strings.CutPrefix(plain, "0x"); ok {
		if n, err := strconv.ParseUint(hex, 16, 32); err == nil {
			return float64(n), nil
		}
	}
	number, err := strconv.ParseFloat(plain, 64)
	switch {
	case err == nil && !math.IsNaN(number) && !math.IsInf(number, 0):
		return number, nil
	case strings.Contains(plain, ","):
		return 0, fmt.Errorf("%.40q has a comma; write decimals with a point, and no thousands separator", text)
	}
	return 0, fmt.Errorf("%.40q is not a number; write the figure alone, in the unit that the key names", text)
}
