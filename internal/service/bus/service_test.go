package bus

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"sard/record"
)

type panicky struct{ commanded }

func (*panicky) Execute(record.Verb, record.Command) (string, error) { panic("index out of range") }

// A submission is checked while the robot moves for another run.
func TestAPanicOverACommandIsOnlyItsRefusal(t *testing.T) {
	_, conn := serve(t, nil)
	service, err := conn.StartService(t.Context(), bench, &panicky{})
	must(t, err)
	defer service.Close()
	if _, err := conn.Command(t.Context(), bench, record.VerbSubmit, record.Command{}); err == nil || !strings.Contains(err.Error(), "index out of range") {
		t.Errorf("got %v", err)
	}
}

// slow answers once its gate is open.
type slow struct {
	commanded
	gate chan struct{}
}

func (s *slow) Execute(verb record.Verb, cmd record.Command) (string, error) {
	<-s.gate
	return s.commanded.Execute(verb, cmd)
}

func TestASubmissionThatIsSlowToCheckIsNotReportedAsLost(t *testing.T) {
	t.Parallel()
	_, conn := serve(t, nil)
	controller := &slow{gate: make(chan struct{})}
	service, err := conn.StartService(t.Context(), bench, controller)
	must(t, err)
	defer service.Close()
	tries := 0
	_, err = conn.nats.Subscribe(record.CommandSubject(bench, record.VerbSubmit), func(*nats.Msg) {
		tries++
		if tries == 3 {
			close(controller.gate)
		}
	})
	must(t, err)
	if run, err := conn.Command(t.Context(), bench, record.VerbSubmit, record.Command{}); err != nil || run != theRun || len(controller.verbs) != 1 {
		t.Errorf("run %q: %v", run, err)
	}
}
