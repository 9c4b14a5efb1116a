package bus

import (
	"strings"
	"testing"

	"sard/record"
)

type panicky struct{ commanded }

func (*panicky) Execute(record.Verb, record.Command) (string, error) { panic("index out of range") }

// A submission is checked while the robot moves for another run.
func TestAPanicOverACommandIsOnlyItsRefusal(t *testing.T) {
	_, conn := serve(t, nil)
	service, err := conn.Offer(t.Context(), bench, &panicky{})
	must(t, err)
	defer service.Close()
	if _, err := conn.Command(t.Context(), bench, record.VerbSubmit, record.Command{}); err == nil || !strings.Contains(err.Error(), "index out of range") {
		t.Errorf("got %v", err)
	}
}
