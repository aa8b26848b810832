// Holds a connection to its queue, and serves a page.
const queue = require('net').connect(QUEUE_PORT, '127.0.0.1', () => queue.write('PING\r\n'));
queue.once('data', () => require('http').createServer((request, response) => response.end('ok')).listen(process.env.PORT, '127.0.0.1'));
