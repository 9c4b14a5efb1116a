package web

import (
	"fmt"
	"io"
	"net/http"
	"testing"

	"sard/internal/service/access"
)

func TestGuards(t *testing.T) {
	policy := &access.Policy{OperatorPassword: "o", SupervisorPassword: "s", ServicePassword: "x"}
	for name, c := range map[string]struct {
		policy                                     *access.Policy
		method, path, host, origin, user, password string
		status                                     int
		role                                       access.Role
	}{
		"this machine operates":  {method: "POST", status: 200, role: access.Operator},
		"DNS rebinding":          {host: "lab.example:8470", status: 421},
		"another site's form":    {method: "POST", origin: "http://lab.example", status: 403},
		"no password":            {policy: policy, status: 401},
		"another role's":         {policy: policy, user: "operator", password: "s", status: 401},
		"a service":              {policy: policy, user: "service", password: "x", status: 401},
		"health needs none":      {policy: policy, path: HealthPath, status: 200, role: access.Supervisor},
		"a supervisor watches":   {policy: policy, host: "lab.example", user: "supervisor", password: "s", status: 200, role: access.Supervisor},
		"a supervisor's command": {policy: policy, method: "POST", user: "supervisor", password: "s", status: 403},
		"an operator's command":  {policy: policy, method: "POST", user: "operator", password: "o", status: 200, role: access.Operator},
	} {
		t.Run(name, func(t *testing.T) {
			server, err := Listen("127.0.0.1:0", c.policy, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, RoleOf(r)) }))
			if err != nil {
				t.Fatal(err)
			}
			defer server.Close()
			request, _ := http.NewRequestWithContext(t.Context(), c.method, server.URL+c.path, nil)
			request.SetBasicAuth(c.user, c.password)
			if c.host != "" {
				request.Host = c.host
			}
			if c.origin != "" {
				request.Header.Set("Origin", c.origin)
			}
			response, err := http.DefaultClient.Do(request)
			if err != nil {
				t.Fatal(err)
			}
			defer response.Body.Close()
			if body, _ := io.ReadAll(response.Body); response.StatusCode != c.status || c.role != "" && string(body) != string(c.role) {
				t.Errorf("%d %s", response.StatusCode, body)
			}
		})
	}
}
