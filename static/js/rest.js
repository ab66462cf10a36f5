const reference = document.getElementById("api-reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  docExpansion: "list",
  defaultModelsExpandDepth: 0,
  // Swagger UI would otherwise send the schema's address to a validator on the internet.
  validatorUrl: null,
  requestInterceptor: (request) => {
    if (!["GET", undefined].includes(request.method)) request.headers["X-CSRFToken"] = reference.dataset.csrf;
    return request;
  },
});
