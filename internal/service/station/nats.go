package station

import (
	"context"

	"sard/internal/base/safefile"
	"sard/internal/service/bus"
)

func (s *Station) joinNATS(ctx context.Context) (err error) {
	o := s.options
	if o.NATS.URL != "" {
		s.URL = bus.Redact(o.NATS.URL)
		s.Conn, err = bus.Dial(o.NATS, "sard "+s.Name, o.Log)
	} else {
		err = s.embedNATS()
	}
	if err != nil {
		return err
	}
	s.closers = append(s.closers, s.Conn.Close)
	ctx, cancel := context.WithTimeout(ctx, DefaultPatience)
	defer cancel()
	return s.Conn.EnsureStream(ctx, s.Name, o.Replicas)
}

func (s *Station) embedNATS() (err error) {
	o := s.options
	if err := o.Policy.CheckListen(o.Listen); err != nil {
		return InputError{err}
	}
	if o.StoreDir == "" {
		// The run's folder has every record, so this copy need not outlast the process.
		dir, remove, err := safefile.TempDir("sard-nats-")
		if err != nil {
			return err
		}
		o.StoreDir, s.closers = dir, append(s.closers, remove)
	}
	server, err := bus.Serve(bus.ServerOptions{Listen: o.Listen, StoreDir: o.StoreDir, Policy: o.Policy, Log: o.Log})
	if err != nil {
		return err
	}
	s.URL, s.closers = server.URL(), append(s.closers, server.Close)
	s.Conn, err = server.Connect("sard " + s.Name)
	return err
}
