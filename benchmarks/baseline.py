"""A bare Flask application, to measure the service against."""

from flask import Flask, Response, jsonify, request

from service.cli import server

app = Flask(__name__)


@app.post("/echo")
def echo() -> Response:
    return jsonify(request.get_json())


@app.get("/readyz")
def ready() -> str:
    return ""


if __name__ == "__main__":
    server.run(lambda: app, server.listen("127.0.0.1", 0), workers=2)
