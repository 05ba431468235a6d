const message = {
  code: "SUCCESS",
  title: "Success",
  description: "The request succeeded.",
  category: "success",
};

/** The peers send the same body as mindoff. */
export const success = <Data>(data: Data) => ({ status: "ok", message, data });
