console.log(String(6 * 7));
