"""What is known about each n, and the table of solvers: it joins the layers below into the public API."""
