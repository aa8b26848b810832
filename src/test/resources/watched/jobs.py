# Holds a connection to its queue, and serves a page.
import http.server, os, socket

queue = socket.create_connection(("127.0.0.1", QUEUE_PORT))
queue.sendall(b"PING\r\n")
queue.recv(7)
http.server.HTTPServer(("127.0.0.1", int(os.environ["PORT"])), http.server.SimpleHTTPRequestHandler).serve_forever()
