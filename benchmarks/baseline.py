"""A bare Flask application, to measure the service against."""

from flask import Flask, Response, jsonify, request

app = Flask(__name__)


@app.post("/echo")
def echo() -> Response:
    return jsonify(request.get_json())


@app.get("/readyz")
def ready() -> str:
    return ""
