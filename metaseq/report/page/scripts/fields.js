// A plan of a user's own problem, as it stands in a file.

view(["selected"], () => {
  const { values, ...fields } = selected().fields;
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  fill(byId("fields"), lines.join("\n"));
});
